"""`python -m bucketwheel.cli`."""

from bucketwheel.cli.main import main

if __name__ == "__main__":
    main()
