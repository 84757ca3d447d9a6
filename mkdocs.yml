site_name: bioxmlio
strict: true
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - tutorial.md
  - archives.md
  - browser.md
  - checking.md
  - submission.md
  - model.md
  - records.md
  - biopython.md
  - input.md
  - Formats:
      - formats/game.md
      - formats/chaos.md
      - formats/chado.md
      - formats/xff.md
      - formats/gff3.md
      - formats/gtf.md
      - formats/bed.md
      - formats/genbank.md
      - formats/tbl.md
      - formats/fasta.md
      - formats/database.md
      - formats/standard.md
      - formats/trees.md
      - formats/phyloxml.md
  - Look up:
      - glossary.md
      - rules.md
      - cli.md
      - api.md
      - reference.md
      - performance.md
      - architecture.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_toc_entry: false
            show_source: false
            show_bases: false
            inherited_members: true
            docstring_section_style: list
            docstring_options:
              warn_missing_types: false
