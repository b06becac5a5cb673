"""Sphinx's settings. The pages are Markdown, so that they also read well unbuilt."""

import polewright

project = "polewright"
release = polewright.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "alphabetical"
napoleon_use_ivar = True
napoleon_use_rtype = False
