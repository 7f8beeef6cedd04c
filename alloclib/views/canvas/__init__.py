"""Shapes and colours, and how they become SVG and PNG. Nothing here knows about radio."""
