LIB := addon/texgraft/engine/lib
SOURCES := Directory.Build.props $(shell find native -name bin -prune -o -name obj -prune -o -type f -print)
PUBLISH := dotnet publish native/Texgraft.Native -r linux-x64 -nodeReuse:false -v:quiet -tl:off

.PHONY: all quick
all: out/avx2.built
quick: out/quick.built

out/%.built: $(SOURCES)
	@rm -f out/*.built
	$(PUBLISH) -p:Variant=$* -o out/$*
	@install -D out/$*/texgraft.so $(LIB)/libtexgraft-avx2.so
	@touch $@
