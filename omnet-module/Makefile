# Builds src/libhmanet.so. Source the setenv of OMNeT++ and of INET first.
#
#   make MODE=release     or MODE=debug, for src/libhmanet_dbg.so
#   make clean
#
# With HMANET_CRATES="/a/crate;/another" HMANET_OUT=/a/folder it has the protocols of those crates too.
# The library and all NED files then go into /a/folder/omnet. That needs CMake.

ifneq ($(HMANET_CRATES),)
ifeq ($(filter /%,$(HMANET_OUT)),)
$(error HMANET_CRATES needs HMANET_OUT, the absolute path of a folder to build in)
endif
FOLDERS = TARGET_DIR=$(HMANET_OUT)/omnet PROJECT_OUTPUT_DIR=$(HMANET_OUT)/objects
endif

INET_OPTIONS = -KINET_PROJ="$(INET_ROOT)" -DINET_IMPORT \
    '-I$$(INET_PROJ)/src' '-L$$(INET_PROJ)/src' '-lINET$$(D)'

# The releases, as MAJOR.MINOR. Each is empty if it cannot be read.
OMNETPP_RELEASE = $(shell sed -n 's/^[a-z]*-\([0-9]*\.[0-9]*\).*/\1/p' \
    "$$(dirname "$$(opp_configfilepath 2>/dev/null)")/Version" 2>/dev/null)
INET_RELEASE = $(shell sed -n 's/^.define  *INET_VERSION  *0x0\(.\)0\{0,1\}\([0-9a-fA-F]*\).*/\1 \2/p' \
    "$(INET_ROOT)/src/inet/common/INETDefs.h" 2>/dev/null | \
    { read -r major minor && echo "$$major.$$((0x$$minor))"; })

# $(call older,RELEASE,LEAST) is the release if it comes before the least one, and else empty.
older = $(filter-out $2,$(firstword $(shell printf '%s\n' $1 $2 | sort -t . -k 1,1n -k 2,2n)))
TOO_OLD = $(strip $(if $(call older,$(OMNETPP_RELEASE),6.1),OMNeT++ $(OMNETPP_RELEASE), \
    $(if $(call older,$(INET_RELEASE),4.5),INET $(INET_RELEASE))))

.PHONY: all clean cleanall makefiles test-support

all clean: makefiles
	$(MAKE) -C src $(FOLDERS) $@

cleanall:
	rm -rf out src/Makefile src/libhmanet*.so

# It is written anew each time, so that it follows INET_ROOT and the list of sources.
makefiles:
	@command -v opp_makemake >/dev/null || { echo "OMNeT++ is not on the PATH: source its setenv" >&2; exit 1; }
	@test -f "$(INET_ROOT)/src/inet/package.ned" || { echo "INET_ROOT does not name INET: source its setenv" >&2; exit 1; }
	@test -z "$(TOO_OLD)" || { echo "$(TOO_OLD) is too old: hmanet needs at least OMNeT++ 6.1 and INET 4.5" >&2; exit 1; }
	@test "$(OMNETPP_RELEASE) $(INET_RELEASE)" = "6.1 4.5" || echo "Note: OMNeT++ $(or $(OMNETPP_RELEASE),?) with INET $(or $(INET_RELEASE),?) is untested; hmanet is tested with OMNeT++ 6.1 and INET 4.5" >&2
	@cd src && opp_makemake -f --make-so --deep -o hmanet -O out $(INET_OPTIONS) >/dev/null

test-support: makefiles
	@cd tests/support && opp_makemake -f --make-so -o support -O out $(INET_OPTIONS) >/dev/null
	$(MAKE) -C tests/support
