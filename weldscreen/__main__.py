from weldscreen.cli import main

raise SystemExit(main())
