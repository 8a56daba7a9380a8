peers_LIBS += -lgmsh
