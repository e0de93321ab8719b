"""The configuration of the manual, and the pictures that it shows."""

import pydoc
import re
import sys
from pathlib import Path

from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic
from sage.all import sage_eval
from sage.misc.cachefunc import CachedMethod
from sphinx.util import logging

import sage_toeplitz

project = "sage_toeplitz"
release = sage_toeplitz.__version__
extensions = ["sphinx.ext.autodoc"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "sage"
html_theme = "furo"
html_title = "sage_toeplitz"
html_show_copyright = False
html_math_renderer = "mathml"
html_static_path = ["tables.css", "formulas.css"]
html_css_files = ["tables.css", "formulas.css"]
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


def write_formula(translator, node):
    """Write a formula as MathML, which a browser shows with no script and no network."""
    is_displayed = isinstance(node, nodes.math_block)
    tex = re.sub(r"\\dots(?![a-zA-Z])", r"\\ldots", node.astext())  # docutils has no \dots
    try:
        mathml = tex2mathml(tex, as_block=is_displayed)
    except MathError as error:
        logging.getLogger(__name__).warning("cannot typeset %s: %s", node.astext(), error, location=node)
        raise nodes.SkipNode from None
    # Space as TeX does: none around a slash or a bar, and a thin one in "log n".
    mathml = re.sub(r"<mo([^>]*)>([/|])</mo>", r'<mo\1 lspace="0" rspace="0">\2</mo>', mathml)
    mathml = re.sub(r"<mo>(&ApplyFunction;|\u2061)</mo>(?!\s*<mo)", r'<mo rspace="0.17em">\1</mo>', mathml)
    if is_displayed:
        mathml = translator.starttag(node, "div", CLASS="formula") + mathml + "</div>\n"
    translator.body.append(mathml)
    raise nodes.SkipNode


def main_name(name, obj):
    """Return the name that ``obj`` was defined under, if the dotted ``name`` is an alias beside it; else None."""
    owner, _, own_name = name.rpartition(".")
    defined_name = getattr(obj, "__name__", own_name)
    if defined_name == own_name or defined_name.startswith("_"):
        return None
    return defined_name if hasattr(pydoc.locate(owner), defined_name) else None


def shorten_alias_signature(app, what, name, obj, options, signature, return_annotation):
    return ("(...)", None) if main_name(name, obj) else None


def shorten_alias_docstring(app, what, name, obj, options, lines):
    if what != "module" and (target := main_name(name, obj)):
        lines[:] = [f"An alias of :py:obj:`{target}`.", ""]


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
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("autodoc-process-signature", shorten_alias_signature)
    app.connect("autodoc-process-docstring", shorten_alias_docstring)
    app.connect("autodoc-process-docstring", prepare_docstring)
    app.connect("builder-inited", draw_pictures)
