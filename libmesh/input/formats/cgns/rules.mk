$(eval $(call reader,cgns,CGNS))
