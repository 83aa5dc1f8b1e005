site_name: rfa
site_description: A compiler for printed reflectarray antennas
site_dir: build/site
strict: true
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  palette: { primary: blue grey }
  features: [content.code.copy, navigation.footer, search.highlight]
extra:
  generator: false
  polyfills: [assets/iframe-worker.js] # from site_hooks.py. Without this name, the theme loads one from the network
extra_css: [site.css]
plugins: [search, offline]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - gallery.md
  - proposals.md
  - cells.md
  - feeds.md
  - beams.md
  - files.md
  - fabrication.md
  - export.md
  - chamber.md
  - python.md
  - ci.md
  - models.md
  - accuracy.md
  - Reference:
      - reference/spec.md
      - reference/commands.md
      - reference/diagnostics.md
      - reference/outputs.md
      - reference/formats.md
      - reference/laminates.md
      - reference/limits.md
  - Benchmarks:
      - benchmarks/README.md
      - benchmarks/speed.md
      - benchmarks/accuracy.md
      - benchmarks/measurements.md
      - benchmarks/thesis.md
      - benchmarks/designs.md
  - architecture.md
  - CONTRIBUTING.md
