if zvbi_dep.found()
  subdir('tvpvbi')
endif
