"""The processes that run plugin code, and the server's handles on them.

Each version of a plugin has a `family`: a template process that has imported it, and workers that
the template forks in milliseconds. `child` holds what runs in those processes; the rest runs in the
server, which never imports a plugin.
"""
