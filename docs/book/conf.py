"""Sphinx's settings. tools/site.py copies the notebooks and docs/ beside this file."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

project = html_title = "Monte Carlo simulation"
author = "the authors of the course"
extensions = [
    "myst_nb",
    "sphinx.ext.githubpages",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
default_role = "code"
napoleon_use_param = False

html_theme = "furo"
html_theme_options = {"top_of_page_buttons": []}
html_show_copyright = html_copy_source = False
html_show_search_summary = False  # which fetches each page found, and cannot do so from a disk
html_static_path = ["_static"]
html_extra_path = ["_extra"]  # the notebooks as they are, for download
html_css_files = ["view.css", "course.css"]
html_js_files = ["view.js", "frames.js", "menus.js", "scrolling.js", "download.js"]


def _rank_captions(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _: Any
) -> None:
    """Sphinx makes the captions of a table of contents headings, but gives them no level."""
    for part in {"body", "furo_navigation_tree"} & set(context):
        context[part] = context[part].replace('role="heading">', 'role="heading" aria-level="2">')


def _trim_mathjax(app: Sphinx, _error: Exception | None) -> None:
    """MathJax comes in a dozen builds, 15 MB in all, of which the pages load one."""
    for build in Path(app.outdir, "_static", "mathjax").glob("*.js"):
        if build.name != Path(app.config.mathjax_path).name:
            build.unlink()


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", _rank_captions, priority=900)
    app.connect("build-finished", _trim_mathjax, priority=900)
