"""Run by the Python that has openEMS: run an exported script on one thread, with some of its settings changed."""

import json
import runpy
import sys

main = runpy.run_path(sys.argv[1])["main"]
main.__globals__.update(THREADS=1, **json.loads(sys.argv[2]))
main()
