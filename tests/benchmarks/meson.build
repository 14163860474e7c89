libyuv_dep = cc.find_library('yuv', has_headers : 'libyuv/convert.h', required : false)

executable('bench', 'bench.c', 'channels.c', 'chart.c', 'jobs.c', 'kernels.c',
  c_args : libyuv_dep.found() ? '-DHAVE_LIBYUV' : [],
  dependencies : [gsttvp_dep, kernels_dep, libyuv_dep])
