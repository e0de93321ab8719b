"""The configuration of the manual, and the pictures that it shows."""

import re
import sys
from pathlib import Path

from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic
from sage.all import sage_eval
from sage.misc.cachefunc import CachedMethod

import sage_toeplitz

project = "sage_toeplitz"
release = sage_toeplitz.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "sage"
html_theme = "furo"
html_title = "sage_toeplitz"
html_show_copyright = False
html_static_path = ["tables.css"]
html_css_files = ["tables.css"]
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_default_options = {"members": True}

HERE = Path(__file__).parent


class SageLexer(RegexLexer):
    tokens = {
        "root": [
            (r"(sage: |\.\.\.\.: )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def prepare_docstring(app, what, name, obj, options, lines):
    """Leave out a module's title and the TESTS block, which comes last, and spell out Sage's macros."""
    if what == "module":
        del lines[:1]
    if "TESTS::" in lines:
        del lines[lines.index("TESTS::") :]
    lines[:] = [re.sub(r"\\(Z|Q)\1\b", r"\\mathbb{\1}", line) for line in lines]


def draw_pictures(app):
    """Make each image pictures/NAME.png of a page from the example just above it."""
    (HERE / "pictures").mkdir(exist_ok=True)
    pattern = r"sage: (.*)\n +Graphics object.*\n\n\.\. image:: (pictures/.*)"
    for page in HERE.glob("*.rst"):
        for example, path in re.findall(pattern, page.read_text(encoding="utf-8")):
            sage_eval(example, vars(sage_toeplitz)).save(str(HERE / path))


def unwrap_cached_methods():
    """Sage's cached methods would be shown as attributes, with the path of their file."""
    for module in [module for name, module in sys.modules.items() if name.startswith("sage_toeplitz.")]:
        for cls in [x for x in vars(module).values() if isinstance(x, type) and x.__module__ == module.__name__]:
            for name, value in list(vars(cls).items()):
                if isinstance(value, CachedMethod):
                    setattr(cls, name, getattr(cls, name).f)


def setup(app):
    unwrap_cached_methods()
    app.add_lexer("sage", SageLexer)
    app.connect("autodoc-process-docstring", prepare_docstring)
    app.connect("builder-inited", draw_pictures)
