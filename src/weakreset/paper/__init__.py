"""All that is about one paper: T. Galla, arXiv:2602.21635. The engine never imports it."""
