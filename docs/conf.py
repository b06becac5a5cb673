"""Sphinx's settings. The pages are Markdown, so that they also read well unbuilt."""

import shutil
import subprocess
from pathlib import Path

import polewright

project = "polewright"
release = polewright.__version__
extensions = ["breathe", "myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "alphabetical"
napoleon_use_ivar = True
napoleon_use_rtype = False

if not shutil.which("doxygen"):
    raise SystemExit("The C++ reference needs Doxygen; on Debian, apt install doxygen.")
root = Path(__file__).parents[1]
(root / "build").mkdir(exist_ok=True)
subprocess.run(["doxygen", "docs/Doxyfile"], cwd=root, check=True)
breathe_projects = {"polewright": root / "build" / "doxygen"}
breathe_default_project = "polewright"
breathe_show_include = False
# Each header opens the namespace again, which Breathe declares anew.
suppress_warnings = ["duplicate_declaration.cpp"]
cpp_maximum_signature_line_length = 90
