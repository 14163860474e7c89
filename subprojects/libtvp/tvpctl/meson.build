tvpctl = executable('tvpctl', 'analyze.c', 'main.c', 'registers.c', 'report.c',
  c_args : '-DVERSION="@0@"'.format(meson.project_version()),
  dependencies : libtvp_dep,
  install : true)

install_man('tvpctl.1')
install_data('tvpctl.bash', rename : 'tvpctl',
  install_dir : get_option('datadir') / 'bash-completion' / 'completions')
