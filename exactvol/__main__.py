"""`python -m exactvol`."""

from exactvol.cli.main import main

if __name__ == "__main__":
    main()
