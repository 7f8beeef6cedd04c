"""HTML, styles and scripts. Scripts only choose among pictures that Python has drawn."""
