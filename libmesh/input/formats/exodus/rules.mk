$(eval $(call reader,exodus,NETCDF))
