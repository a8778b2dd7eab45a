# Builds src/libhmanet.so. Source the setenv of OMNeT++ and of INET first.
#
#   make MODE=release     or MODE=debug, for src/libhmanet_dbg.so
#   make clean

INET_OPTIONS = -KINET_PROJ="$(INET_ROOT)" -DINET_IMPORT \
    '-I$$(INET_PROJ)/src' '-L$$(INET_PROJ)/src' '-lINET$$(D)'

.PHONY: all clean cleanall makefiles test-support

all clean: makefiles
	$(MAKE) -C src $@

cleanall:
	rm -rf out src/Makefile src/libhmanet*.so

# It is written anew each time, so that it follows INET_ROOT and the list of sources.
makefiles:
	@command -v opp_makemake >/dev/null || { echo "OMNeT++ is not on the PATH: source its setenv" >&2; exit 1; }
	@test -f "$(INET_ROOT)/src/inet/package.ned" || { echo "INET_ROOT does not name INET: source its setenv" >&2; exit 1; }
	@cd src && opp_makemake -f --make-so --deep -o hmanet -O out $(INET_OPTIONS) >/dev/null

test-support: makefiles
	@cd tests/support && opp_makemake -f --make-so -o support -O out $(INET_OPTIONS) >/dev/null
	$(MAKE) -C tests/support
