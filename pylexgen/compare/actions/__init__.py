"""Works out what each action can do to a scan, by reading its code. None of that code is run.

A small interpreter walks an action with what is known: the file's constants and tables, and the matched text as a
symbol. Where the code asks about the text, the walk forks, and each side notes its answer as a pattern. Where it asks
about something unknown, the walk forks with no note. At anything else that could matter, the walk is *lost*.

The interpreter is one class in four layers: ``walk``, ``expressions``, ``calls`` and ``statements``. ``behaviour``
walks all the actions of a file, and ``c_code`` has C translated for it.
"""
