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

.PHONY: install uninstall dist deb installcheck

all: $(BUILD)/weft.1 $(BUILD)/completion/weft

$(BUILD)/weft.1: $(BUILD)/weft packaging/weft.1.in packaging/manual.sh
	@sh packaging/manual.sh $< packaging/weft.1.in >$@

# bash-completion looks for a file with the command's name.
$(BUILD)/completion/weft: packaging/completion.bash
	@mkdir -p $(@D); cp $< $@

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
$(call $1_files,644,$(includedir)/weft/detail,$(wildcard include/weft/detail/*.h))
$(call $1_pc,weft,packaging/weft.pc.in)
$(call $1_pc,weft-static,packaging/weft-static.pc.in)
$(call $1_files,644,$(libdir),$(BUILD)/libweft-rootsim.a)
$(call $1_files,644,$(includedir)/weft-rootsim,compat/rootsim/ROOT-Sim.h)
$(call $1_pc,weft-rootsim,packaging/weft-rootsim.pc.in)
$(call $1_files,644,$(mandir)/man1,$(BUILD)/weft.1)
$(call $1_files,644,$(datadir)/bash-completion/completions,$(BUILD)/completion/weft)
$(call $1_files,644,$(docdir),README.md LICENSE)
$(call $1_files,644,$(docdir)/docs,$(wildcard docs/*.md))
$(call $1_files,644,$(docdir)/docs/images,$(wildcard docs/images/*))
$(call $1_files,644,$(docdir)/docs/tutorial,$(wildcard docs/tutorial/*.c))
endef

# Uninstalling removes these too, if they are then empty.
OWN_FOLDERS = $(call staged,$(includedir)/weft/detail) $(call staged,$(includedir)/weft) \
	$(call staged,$(libdir)/weft) \
	$(foreach folder,docs/images docs/tutorial docs,$(call staged,$(docdir)/$(folder))) \
	$(call staged,$(docdir)) $(call staged,$(includedir)/weft-rootsim)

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

# ---- Packages

TARBALL = $(BUILD)/weft-$(VERSION).tar.gz
DEB = $(BUILD)/weft_$(VERSION)_$(shell dpkg --print-architecture).deb
# The time of the last commit, which every file of an unpacked tarball has too.
SOURCE_DATE_EPOCH ?= $(shell [ -e .git ] && git log -1 --format=%ct || stat -c %Y Makefile)

dist:
	@SOURCE_DATE_EPOCH=$(SOURCE_DATE_EPOCH) sh packaging/dist.sh $(TARBALL)
	@echo '  wrote $(TARBALL)'

deb: all
	@rm -rf $(BUILD)/deb
	@$(MAKE) install DESTDIR=$(BUILD)/deb PREFIX=/usr \
		libdir=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH) >/dev/null
	@SOURCE_DATE_EPOCH=$(SOURCE_DATE_EPOCH) CC='$(CC)' \
		sh packaging/deb.sh $(BUILD)/deb $(DEB) $(VERSION) $(LIBS)
	@rm -rf $(BUILD)/deb; echo '  wrote $(DEB)'

installcheck: deb dist
	@MAKE='$(MAKE)' sh tests/install/check.sh $(BUILD) $(DEB) $(TARBALL)
