"""Runs happviz in a browser alone, on Pyodide: the runtime that is fetched and packed for that, and the live report."""
