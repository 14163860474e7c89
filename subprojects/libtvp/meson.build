project('libtvp', 'c',
  version : '0.1.0',
  license : 'LGPL-2.1-or-later',
  meson_version : '>= 0.62',
  default_options : ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
add_project_arguments(cc.get_supported_arguments([
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wno-missing-field-initializers',
  '-Wno-unused-parameter',
]), '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64', language : 'c')

libtvp_deps = [
  dependency('glib-2.0', version : '>= 2.68'),
  cc.find_library('m', required : false),
]

libtvp = static_library('tvp',
  'base/error.c',

  'bt656/ancillary.c',
  'bt656/bytequeue.c',
  'bt656/codes.c',
  'bt656/diagnosis.c',
  'bt656/field.c',
  'bt656/formatter.c',
  'bt656/frame.c',
  'bt656/framer.c',
  'bt656/index.c',
  'bt656/parser.c',
  'bt656/raster.c',
  'bt656/scaled.c',
  'bt656/splitter.c',
  'bt656/timeline.c',
  'bt656/twoports.c',
  'bt656/weaver.c',

  'bus/bus.c',
  'bus/gpio.c',
  'bus/i2cdev.c',

  'chip/chip.c',
  'chip/decoder.c',
  'chip/program.c',
  'chip/regfile.c',
  'chip/settings.c',
  'chip/slicer.c',
  'chip/table.c',
  'chip/tvp5010-table.c',
  'chip/tvp5010.c',
  'chip/tvp5150-table.c',
  'chip/tvp5150.c',
  'chip/tvp5154-scaler.c',
  'chip/tvp5154-table.c',
  'chip/tvp5154.c',
  'chip/tvp515x-table.c',
  'chip/tvp515x.c',
  'chip/tvp5160-slicer.c',
  'chip/tvp5160-table.c',
  'chip/tvp5160.c',
  'chip/vdp515x.c',

  'sim/card.c',
  'sim/core.c',
  'sim/programme.c',
  'sim/render.c',
  'sim/scaler.c',
  'sim/signal.c',
  'sim/sim.c',
  'sim/tvp5010.c',
  'sim/tvp5150.c',
  'sim/tvp5154.c',
  'sim/tvp5160.c',

  'vbi/lineplan.c',
  'vbi/packet.c',
  'vbi/rating.c',
  'vbi/service.c',
  'vbi/slicer.c',
  'vbi/teletext.c',
  'vbi/vitc.c',
  'vbi/waveform.c',
  'vbi/wss.c',

  dependencies : libtvp_deps,
  gnu_symbol_visibility : 'hidden',
  pic : true)

libtvp_dep = declare_dependency(link_with : libtvp,
  include_directories : include_directories('.'),
  dependencies : libtvp_deps)

subdir('tvpctl')
if not get_option('tests').disabled()
  subdir('tests')
endif
