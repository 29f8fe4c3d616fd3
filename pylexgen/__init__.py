"""A lex-style lexer generator: rules in, a standalone Python tokenizer out.

The public names are those in ``__all__`` here and in ``pylexgen.classroom``. The rest may change.
"""

from pylexgen.diagnostics import Diagnostic, SpecError
from pylexgen.library import compile, generate, load
from pylexgen.version import VERSION as __version__

__all__ = ["Diagnostic", "SpecError", "__version__", "compile", "generate", "load"]
