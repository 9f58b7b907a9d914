import sys

from xl_crossover.cli import main

sys.exit(main())
