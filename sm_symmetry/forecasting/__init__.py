"""Future values of fitted models, driven by given shocks. Nothing here is public."""
