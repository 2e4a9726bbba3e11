# conda env create -f environment.yml && conda activate monte-carlo-course && mc-course start
name: monte-carlo-course
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.11
  - ipykernel>=7.0
  - ipywidgets>=8.1
  - jupyterlab>=4.7
  - matplotlib>=3.10
  - numpy>=2.2
  - openpyxl>=3.1
  - pillow>=11.0
  - scipy>=1.15
  - pip
  - pip:
      - .
