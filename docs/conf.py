"""Sphinx settings."""

import sm_symmetry

project = "sm_symmetry"
author = "The sm_symmetry developers"
copyright = f"2026, {author}"
release = sm_symmetry.__version__

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]
default_role = "py:obj"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"
numpydoc_show_class_members = False

html_theme = "pydata_sphinx_theme"
html_title = "sm_symmetry"
html_theme_options = {"header_links_before_dropdown": 4}
# Only the API reference has sections for a sidebar to list.
html_sidebars: dict[str, list[str]] = {"*": []}
