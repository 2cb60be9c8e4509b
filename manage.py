#!/usr/bin/env python
"""The `mizan` command, for a checkout."""

from actuarial_site.cli import main

if __name__ == "__main__":
    main()
