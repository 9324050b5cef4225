"""What all results share: the base class, the report and the canvas."""
