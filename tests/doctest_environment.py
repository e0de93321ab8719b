"""The examples start with Sage's usual names. Other libraries are silenced: their messages would count as output."""

import logging
import warnings

from sage.repl.ipython_kernel.all_jupyter import *  # noqa: F403

logging.disable(logging.WARNING)
warnings.filterwarnings("ignore", module=r"(matplotlib|mpmath|networkx|PIL|pyparsing|scipy|sympy)\b")
del logging, warnings
