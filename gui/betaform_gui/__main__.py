import sys

from betaform_gui.main import main

sys.exit(main())
