"""The editor, sliders, verdict, plot and other browser widgets, with their scripts. None of them needs marimo."""
