# For platforms where pynini has no wheel: conda env create -f environment.yml
name: fstextract
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - pynini>=2.1.7
  - pip
  - pip:
      - .
