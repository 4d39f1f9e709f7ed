# The manual as a site. `make docs` builds it with Zensical, which reads this format.
site_name: Wildfire risk dashboard
use_directory_urls: false
extra_css: [manual.css]

nav:
  - Home: index.md
  - Start here:
      - Install: install.md
      - Tour: tour.md
      - A worked example: example.md
      - Glossary: glossary.md
  - Guides:
      - This week: outlook.md
      - Territory: territory.md
      - Circuits: circuits.md
      - The briefing: briefing.md
      - Pictures: pictures.md
      - Data and formats: formats.md
      - The fire feed: feed.md
      - Python: python.md
      - Deployment: deployment.md
  - Reference:
      - The command line: commands.md
      - API reference: api.md
      - Method: method.md
      - The paper: paper.md
      - Figures: figures.md
      - Speed and scale: speed.md
      - Architecture: architecture.md

theme:
  font: false # the reader's own fonts, so that no page asks a CDN for any
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      toggle: { icon: lucide/sun, name: Switch to dark }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      toggle: { icon: lucide/moon, name: Switch to light }

markdown_extensions:
  - admonition
  - attr_list
  - tables
  - toc: { permalink: true }
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            members: false # api.md names the methods that are public
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
