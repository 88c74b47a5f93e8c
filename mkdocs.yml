site_name: pymoo-nipfsp
site_dir: build/site
strict: true
use_directory_urls: false
# The hook adds the README, CONTRIBUTING.md and the generated reference, and orders the pages.
hooks: [.ci/site_hook.py]
watch: [README.md, CONTRIBUTING.md, pymoo_nipfsp, deap_nipfsp]

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer]

validation:
  anchors: warn
  unrecognized_links: warn

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      # Anchors as on GitHub, so that one link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_options: {warn_missing_types: false}
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false
