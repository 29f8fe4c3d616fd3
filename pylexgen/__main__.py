"""``python -m pylexgen``."""

from pylexgen.cli import main

main(prog_name="pylexgen")
