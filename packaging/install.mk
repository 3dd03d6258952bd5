# Installing and packaging, for the Makefile. Nothing that is built depends on where it is
# installed, so `sudo make install` after `make` only copies. docs/installing.md is the guide.

PREFIX ?= /usr/local
bindir = $(PREFIX)/bin
libdir = $(PREFIX)/lib
includedir = $(PREFIX)/include
datadir = $(PREFIX)/share
mandir = $(datadir)/man
docdir = $(datadir)/doc/weft
pkgconfigdir = $(libdir)/pkgconfig
LDCONFIG ?= ldconfig

.PHONY: install uninstall

# ---- What is installed. $1 is `put` or `drop`, so one list serves install and uninstall.
#
#   $(call $1_files,MODE,FOLDER,FILE...)
#   $(call $1_link,PATH,TARGET)
#   $(call $1_pc,NAME,TEMPLATE)    a pkg-config file, with what packaging/pc.sh fills in

define installed
$(call $1_files,755,$(bindir),$(BUILD)/weft)
$(call $1_files,644,$(libdir),$(BUILD)/$(SONAME) $(BUILD)/libweft.a)
$(call $1_link,$(libdir)/libweft.so,$(SONAME))
$(if $(call $1_wanted,$(BUILD)/libweft-mpi.so),$(call $1_files,644,$(libdir)/weft,$(BUILD)/libweft-mpi.so))
$(call $1_files,644,$(includedir)/weft,$(wildcard include/weft/*.h))
$(call $1_pc,weft,packaging/weft.pc.in)
$(call $1_pc,weft-static,packaging/weft-static.pc.in)
$(call $1_files,644,$(libdir),$(BUILD)/libweft-rootsim.a)
$(call $1_files,644,$(includedir)/weft-rootsim,compat/rootsim/ROOT-Sim.h)
$(call $1_pc,weft-rootsim,packaging/weft-rootsim.pc.in)
endef

# Uninstalling removes these too, if they are then empty.
OWN_FOLDERS = $(call staged,$(includedir)/weft-rootsim) \
	$(call staged,$(includedir)/weft) $(call staged,$(libdir)/weft)

# ---- How

quoted = '$(subst ','\'',$1)'
staged = $(call quoted,$(DESTDIR)$1)
# Unlike `install -d`, this leaves the mode of a folder that exists.
put_folder = umask 022 && mkdir -p $(call staged,$1)

put_wanted = $(shell ls $1 2>/dev/null)
put_files = @$(call put_folder,$2) && install -m $1 $3 $(call staged,$2)
put_link = @ln -sf $2 $(call staged,$1)
put_pc = @$(call put_folder,$(pkgconfigdir)) && \
	sh packaging/pc.sh $2 $(VERSION) $(call quoted,$(PREFIX)) $(call quoted,$(libdir)) \
		$(call quoted,$(includedir)) $(call quoted,$(LIBS) -pthread) \
		>$(call staged,$(pkgconfigdir)/$1.pc) && chmod 644 $(call staged,$(pkgconfigdir)/$1.pc)

drop_wanted = $1
drop_files = @rm -f $(foreach file,$3,$(call staged,$2/$(notdir $(file))))
drop_link = @rm -f $(call staged,$1)
drop_pc = @rm -f $(call staged,$(pkgconfigdir)/$1.pc)

check_prefix = $(if $(filter /%,$(firstword $(PREFIX)/)),, \
	$(error PREFIX is '$(PREFIX)'; give an absolute path, such as PREFIX=$$HOME/.local))
tell_loader = $(if $(DESTDIR),,@[ "$$(id -u)" != 0 ] || PATH="$$PATH:/sbin" $(LDCONFIG) || true)

install: all
	$(check_prefix)
	$(call installed,put)
	$(tell_loader)
	@echo '  installed in' $(call staged,$(PREFIX))

uninstall:
	$(check_prefix)
	$(call installed,drop)
	@rmdir $(OWN_FOLDERS) 2>/dev/null || true
	$(tell_loader)
	@echo '  removed from' $(call staged,$(PREFIX))
