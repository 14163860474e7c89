gstcheck_dep = dependency('gstreamer-check-1.0', version : gst_req, required : get_option('tests'))
if not gstcheck_dep.found()
  subdir_done()
endif

test_env = environment({
  'GST_PLUGIN_PATH' : meson.project_build_root() / 'gst' + ':' + meson.project_build_root() / 'ext',
  'GST_REGISTRY' : meson.current_build_dir() / 'registry.bin',
  'TVP_CAPTURES' : meson.project_source_root() / '../shared/captures',
  'XDG_DATA_HOME' : meson.current_build_dir() / 'data',
  'GST_TRACERS' : 'leaks',
  'CK_TAP_LOG_FILE_NAME' : '-',
})
test_env.prepend('PATH', meson.project_build_root() / 'subprojects/libtvp/tvpctl',
  meson.current_build_dir() / 'examples')

executable('describe-interface', 'describe-interface.c', dependencies : gst_dep)

subdir('benchmarks')
subdir('check')
subdir('examples')
subdir('fuzz')
subdir('kernel')
