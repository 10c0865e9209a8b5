"""The planning page's server: a client of the service, over the files of one folder."""
