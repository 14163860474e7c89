# Linked into each plugin: they share no library at run time.
gsttvp_deps = [libtvp_dep, gst_dep, gstbase_dep, gstvideo_dep]

gsttvp_common = static_library('gsttvpcommon',
  'gsttvpproperties.c',
  'gsttvpvbimeta.c',
  dependencies : gsttvp_deps,
  gnu_symbol_visibility : 'hidden',
  pic : true)

gsttvp_dep = declare_dependency(link_with : gsttvp_common,
  include_directories : [config_inc, include_directories('.')],
  dependencies : gsttvp_deps)
