"""Figures of measurements and models. A kind of figure is a function that draws a Subject on a Panel.

`series` and `kinds` say what can be drawn, without loading Matplotlib; `drawing` draws it, and `output` writes it.
"""
