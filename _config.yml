# These three names appear on the first page, the handouts, the slides, the feedback and the PDF.
# Put your own in single quotes. Inside those, write an apostrophe twice, as in 'Dr O''Brien'.
title: Conditioning, Sampling and Coupling
course_name: ''
instructor: ''

author: The condbern developers
copyright: "2026"
logo: _static/mark.svg
only_build_toc_files: true
# only_build_toc_files does not look in hidden folders, such as .venv and .pytest_cache.
exclude_patterns: [_build, ".*", "**/.*", docs, examples, tests, my-notebooks, node_modules]
bibtex_bibfiles: [chapters/references.bib]

execute:
  execute_notebooks: cache
  timeout: 300
  stderr_output: error

parse:
  myst_enable_extensions: [attrs_block, colon_fence, dollarmath]

html:
  # The site's address, once it has one. Notebooks then link to the site and install from it.
  baseurl: ""
  favicon: _static/mark.svg
  home_page_in_navbar: false
  extra_footer: Text and figures under CC BY 4.0; code under the MIT licence.

latex:
  latex_engine: xelatex
  latex_documents:
    targetname: condbern.tex

sphinx:
  recursive_update: true
  local_extensions:
    course.site: .
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_proof
    - sphinx-mathjax-offline
  config:
    # To leave chapters out of your course, keep them in _toc.yml, and remove the # below.
    # omitted_chapters: [7, 11]
    # These two buttons need a public repository, where anyone can read the solutions, and a
    # baseurl of the form https://OWNER.github.io/NAME/.
    colab_and_binder: false
    # Every other exam in exercises/ is private, and the build refuses to publish it.
    public_exams: [exam1]
    language: en
    # A page's source holds grading tests and solutions.
    html_copy_source: false
    html_show_sourcelink: false
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []
      use_download_button: false
      use_fullscreen_button: false
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false
    napoleon_use_rtype: false
    # Listed like parameters, so that "ndarray of bool" is not looked up as a class.
    napoleon_custom_sections: [[Attributes, params_style]]
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
