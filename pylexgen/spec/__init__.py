"""From a rule file to a frozen ``Spec``."""
