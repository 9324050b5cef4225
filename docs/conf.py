"""Sphinx settings."""

import os
import sys
import warnings
from pathlib import Path

import sm_symmetry

sys.path.insert(0, str(Path(__file__).with_name("_tools")))
os.environ["TQDM_DISABLE"] = "1"  # progress bars would end up in the pages
warnings.simplefilter("error", sm_symmetry.SymmetryWarning)  # in the gallery

project = "sm_symmetry"
author = "The sm_symmetry developers"
copyright = f"2026, {author}"
release = sm_symmetry.__version__

extensions = [
    "api_page",
    "catalogue_page",
    "myst_nb",
    "numpydoc",
    "sphinx-mathjax-offline",  # copies MathJax and its fonts into the built manual
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.viewcode",
    "sphinx_copybutton",
    "sphinx_gallery.gen_gallery",
]
# The gallery's notebooks are downloads, not pages.
exclude_patterns = ["_build", "_templates", "generated/examples/*.ipynb"]
templates_path = ["_templates"]
default_role = "py:obj"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_raise_on_error = True
nb_execution_timeout = 120
nb_merge_streams = True
nb_output_stderr = "warn"
autodoc_typehints = "none"
numpydoc_show_class_members = False

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "generated/examples",
    "ignore_pattern": r"demo\.py",
    "within_subsection_order": "FileNameSortKey",
    "filename_pattern": r"\.py",
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 600,
    "show_signature": False,
    "capture_repr": (),
}

html_theme = "pydata_sphinx_theme"
html_title = "sm_symmetry"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_sidebars: dict[str, list[str]] = {"index": [], "contributing": []}
html_theme_options = {"secondary_sidebar_items": ["page-toc"]}
