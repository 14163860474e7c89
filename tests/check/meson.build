check_support = static_library('check-support', 'asan.c', 'feed.c', 'run.c', 'stream.c', 'vbi.c',
  dependencies : [gsttvp_dep, gstcheck_dep])

check_dep = declare_dependency(link_whole : check_support,
  sources : get_option('b_sanitize') == 'thread' ? files('tsan.c') : [],
  include_directories : include_directories('.'),
  dependencies : [gsttvp_dep, gstcheck_dep])

# "portable" tests run on aarch64 too, "threads" tests under TSan.
checks = {
  'kernels' : {'suite' : ['portable'], 'dependencies' : kernels_dep},
  'demux-formats' : {'suite' : ['portable']},
  'demux-damage' : {},
  'demux-files' : {'suite' : ['threads']},
}
if zvbi_dep.found()
  checks += {
    'mux' : {'suite' : ['portable']},
    'src' : {'suite' : ['threads'], 'dependencies' : dependency('gstreamer-controller-1.0')},
    'src-devices' : {'suite' : ['threads']},
    'chips' : {'suite' : ['portable']},
    'vbi-packets' : {},
    'vbi-text' : {},
    'vbi-waveforms' : {'dependencies' : zvbi_dep},
    'captures' : {'dependencies' : zvbi_dep},
    'stress' : {'suite' : ['threads']},
    'soak' : {},
  }
endif

foreach name, options : checks
  program = executable(name, name + '.c', export_dynamic : true,
    c_args : '-DORC_SOURCE="@0@"'.format(meson.project_source_root() / 'gst/tvpdemux/gsttvporc.orc'),
    dependencies : [check_dep, options.get('dependencies', [])])
  test(name, program, env : test_env, depends : plugins, suite : options.get('suite', []),
    protocol : 'tap', timeout : 300)
endforeach
