subdir('common')
subdir('tvpdemux')
subdir('tvpsrc')
