"""The Lark grammars of rule files, patterns and course notation."""
