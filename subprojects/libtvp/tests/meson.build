libtvp_test_support = static_library('tvp-test-support', 'bench.c',
  dependencies : libtvp_dep)

libtvp_test_dep = declare_dependency(link_with : libtvp_test_support,
  include_directories : include_directories('.'),
  dependencies : libtvp_dep)

foreach name : [
  'regfile',
  'tables',
  'timeline',
  'tvp5010',
  'tvp5150',
  'tvp5154',
  'tvp5160',
]
  test(name, executable(name, name + '.c', dependencies : libtvp_test_dep),
    suite : 'portable', protocol : 'tap', timeout : 120)
endforeach

test('tvpctl', files('tvpctl.py'), args : tvpctl, suite : 'scripts', timeout : 120)
