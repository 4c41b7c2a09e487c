"""`python -m hybrid` is the `hybrid` command."""

from .command import main

main()
