/* The readers, and `weft topology`. */
#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "abm/topology/topology.h"
#include "tests/input/probe.h"
#include "tests/support/command.h"

TestSuite(topology_files, .init = enter_scratch);

static char *drawn;

static const char *name_of(const struct weft_topology *topology, uint32_t region)
{
    const char *name = weft_topology_name(topology, region);
    return name ? name : text_of("%u", region);
}

/* Each region as "name@x,y>neighbour:cost*weight;", without what has its default. */
static void draw(struct weft_setup *setup, const char *path)
{
    const struct weft_topology *topology = weft_topology_read(setup, path);
    drawn = "";
    for (uint32_t a = 0; a < weft_topology_regions(topology); a++) {
        const struct map_point *point = topology->points ? &topology->points[a] : NULL;
        cr_assert_eq(weft_topology_find(topology, name_of(topology, a)), a);
        drawn = text_of("%s%s%s", drawn, name_of(topology, a),
                        point && !isnan(point->x) ? text_of("@%g,%g", point->x, point->y) : "");
        for (uint32_t i = 0; i < weft_topology_neighbours(topology, a, NULL, 0); i++) {
            const uint32_t b = weft_topology_neighbour(topology, a, i);
            const double cost = weft_topology_cost(topology, a, b);
            const double weight = weft_topology_weight(topology, a, b);
            drawn = text_of("%s>%s%s%s", drawn, name_of(topology, b),
                            cost != 1 ? text_of(":%g", cost) : "",
                            weight != 1 ? text_of("*%g", weight) : "");
        }
        drawn = text_of("%s;", drawn);
    }
}

/* So that JSON and XML need no backslashes here. */
static char *quoted(const char *text)
{
    char *copy = text_of("%s", text);
    for (char *at = strchr(copy, '`'); at; at = strchr(at, '`'))
        *at = '"';
    return copy;
}

static void reads_as(const char *text, const char *expected)
{
    probe_accepts(draw, quoted(text));
    cr_assert_str_eq(drawn, expected, "got %s for:\n%s", drawn, text);
}

static void refuses(const char *text, const char *message)
{
    probe_refuses(draw, quoted(text), quoted(message));
}

Test(topology_files, edge_lists_in_their_many_forms)
{
    static const char *const forms[] = {
        "1 2 2.5\n10 2 1\n",
        "\xEF\xBB\xBF# roads\r\n\r\n  10\t2  1 # short\r\n1 2\t2.5",
        "source,target,weight\n1, 2, 2.5\n,,\n`2`,`10`,1\n",
        "sep=;\nLength;To;From;note\n2,5;2;1;x\n1;2;10;\n",
        "1 2 2,5\n2 10 1\n2 1 7\n",
        "1 2 {'colour': 'red', 'weight': 2.5}\n2 10 {'weight': 1}\n",
        "% undirected\n1\t2\t2.5\n2\t10\t1\n1\t10\tinf\n",
    };
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        reads_as(forms[i], "1>2:2.5;2>1:2.5>10;10>2;");
    reads_as("# directed\nb a\nc p\n", "b>a;a;c>p;p;");
    reads_as("# Directed graph (a sample)\n1 0\n", "0;1>0;");
    reads_as("New York\tStop #1\n", "New York>Stop #1;Stop #1>New York;");
    reads_as("Source,Target,Type,probability\na,b,Directed,0.5\nb,c,Undirected,2\n",
             "a>b*0.5;b>c*2;c>b*2;");
    cr_assert_eq(probe_bytes(draw, u"\uFEFFé b\r\n", 12).status, WEFT_OK);
    cr_assert_str_eq(drawn, "é>b;b>é;");
    expect_contains(probe_text(draw, "1 2\n2 2\n").note, "FILE:2: edges from a node to itself");
    cr_assert_str_eq(drawn, "1>2;2>1;");
    expect_contains(probe_text(draw, "from,to,km\na,b,4\n").note, "every edge costs 1");

    static const char *const awkward[] = {
        "a b {'name': 'Main St, north', 'weight': 3}\n",
        "a b {'pos': (1, 2), 'n': `O'Hare }`, 'm': 'a\\', b', 'weight': 3} # fine\n",
        "a b {'weight': 3, 'old': {'x': 1, 'cost': 9}}\n",
        "source,target,color,cost\na,b,#ff0000,3 # red\n",
        "source target color cost\na b #ff0000 3 #red\n",
        "color,source,target,cost\n#ff0000,a,b,3\n",
        "source;target;note;cost\na;b;gate # 2;3\n",
        "source,target,tag,cost\na,b,{x: 1},3\n",
        "source,target,cost,tag\na,b,3,{'weight': 9}\n",
    };
    for (size_t i = 0; i < sizeof awkward / sizeof *awkward; i++)
        reads_as(awkward[i], "a>b:3;b>a:3;");
    reads_as("# directed\na source 2\nsource target 9\n", "a>source:2;source>target:9;target;");
    reads_as("# directed\nto from {'weight': 9}\n", "to>from:9;from;");
    refuses("a source\nsource target\n", "FILE:2: this may be a header or an edge");

    refuses("", "FILE:1: the file is empty");
    refuses("# nothing\n", "FILE:1: the file ends without a node");
    refuses("1 2\n3\n", "FILE:2: an edge needs two nodes");
    refuses("1 2\n3 4 5 6\n", "FILE:2: the line has 4 fields");
    refuses("1 2 -3\n", "FILE:1: the cost -3 is negative");
    refuses("1 2 1\n\n2 3 nan\n", "FILE:3: the cost 'nan' is not a number");
    refuses("a;b;2,5\nb;c;1.300\n", "FILE:2: numbers have a point on line 2 and a comma on line 1");
    refuses("a,b,#N/A\n", "FILE:1: the cost '#N/A' is not a number");
    refuses("a;b;1,234\n", "FILE:1: the comma in the cost");
    refuses("a,`b\nc,d`\n", "FILE:1: a quote is not closed");
    refuses("u v\n1 2\n", "FILE:1: this looks like a header");
    refuses("1 2\n# directed\n", "FILE:2: 'directed' comes after an edge");
    refuses("graph {\n", "FILE:1: this is the DOT format");
}

Test(topology_files, dimacs)
{
    reads_as("c roads\n\np sp 3 3\na 1 2 7\nc\na 1 2 4\na 2 1 0\n", "1>2:4;2>1:0;3;");
    refuses("p sp 2 2\na 1 2 1\n", "FILE:1: it declares 2 arcs, but the file has 1");
    refuses("p sp 2 1\na 0 2 1\n", "FILE:2: there is no node '0'");
    refuses("p sp 2 1\na 1 2\n", "FILE:2: an arc needs exactly");
    refuses("p sp 2 1\nx 1 2 1\n", "FILE:2: 'x 1 2 1' is not a line");
    refuses("p sp 2 0\np sp 2 0\n", "FILE:2: line 1 is a 'p' line too");
    refuses("p sp 999999999 0\n", "FILE:1: it declares 999999999 nodes");
    refuses("p sp 99999999999 0\n", "FILE:1: it declares 99999999999 nodes");
}

#define GRAPHML(body) "<graphml><graph>\n<node id='a'/><node id='b'/>\n" body "</graph></graphml>"

Test(topology_files, graphml)
{
    reads_as("<?xml version='1.0'?><g:graphml xmlns:g='urn:graphml' xmlns:y='urn:other'>"
             "<g:key id='w' for='edge' attr.name='weight'/>"
             "<g:key id='l' for='edge' attr.name='Length'><g:default>3</g:default></g:key>"
             "<g:key id='p' for='edge' attr.name='probability'/>"
             "<g:key id='x' for='node' attr.name='Longitude'/><g:key id='Latitude'/>"
             "<g:graph edgedefault='undirected'><!-- <g:node id='no'/> --><y:node id='no'/>"
             "<g:edge source='a&amp;' target='b'><g:data key='w'>9</g:data></g:edge>"
             "<g:node id='a&amp;'><g:data key='x'>-2</g:data><g:data key='Latitude'>4</g:data>"
             "</g:node><g:node id='b'><g:graph><g:node id='c'/></g:graph></g:node>"
             "<g:edge source='b' target='c' directed='true'><g:data key='l'> <![CDATA[2]]>.5\n"
             "</g:data><g:data key='p'>0.5</g:data></g:edge></g:graph></g:graphml>",
             "a&@-2,4>b:3;b>a&:3>c:2.5*0.5;c;");
    reads_as(GRAPHML("<edge source='a' target='b'/>"), "a>b;b;");
    refuses(GRAPHML("<edge source='a' target='z'/>"), "FILE:3: the target 'z' is not declared");
    refuses(GRAPHML("<edge source='a'/>"), "FILE:3: the <edge> has no target");
    refuses(GRAPHML("<node id='a'/>"), "FILE:3: a second <node> has the id 'a'");
    refuses(GRAPHML("<node id='c'>\n"), "FILE:4: this is not well-formed XML");
    refuses(GRAPHML("</graph><graph>"), "FILE:3: a second graph begins");
    refuses(GRAPHML("<hyperedge/>"), "FILE:3: a <hyperedge> is not read");
    refuses(
        GRAPHML("<key id='cost'/><edge source='a' target='b'>\n<data key='cost'>-1</data></edge>"),
        "FILE:4: the cost -1 is negative");
    refuses("<!DOCTYPE graphml [\n<!ENTITY e 'text'>]><graphml/>",
            "FILE:2: it declares the entity");
    refuses("<gexf/>", "FILE:1: the XML begins with <gexf>");
}

#define JSON(body) "{`format`: 1, `comment`: `[\\`,`,\n" body "}"

Test(topology_files, json)
{
    reads_as(JSON("`shape`: `squares4`, `map`: [`..`, `#.`], `edges`: [[[0, 0], 1, 2, 3]]"),
             "0>1:2*3;1>3>0;2;3>1;");
    reads_as(
        JSON("`shape`: `hexagons`, `width`: 1, `height`: 4, `wrap`: true, `obstacles`: [[0,2]]"),
        "0>3>1;1>0;2;3>0;");
    reads_as(JSON("`shape`: `ring`, `nodes`: [`a`, 7, {`id`: `c`, `x`: 1, `y`: 2}]"),
             "a>7;7>c;c@1,2>a;");
    reads_as(JSON("`shape`: `star`, `regions`: 3, `directed`: false, `edges`: [[0, 1, null]]"),
             "0>2;1;2>0;");
    reads_as(JSON("`shape`: `graph`, `edges`: [[`a`, `b`], {`from`: `b`, `to`: 5, `cost`: 0, "
                  "`probability`: 2, `directed`: false}]"),
             "a>b;b>5:0*2;5>b:0*2;");
    reads_as(JSON("`shape`: `graph`, `regions`: 3, `edges`: [[2, 0]]"), "0;1;2>0;");

    refuses("[1]", "FILE:1: this is not a topology");
    refuses("{`format`: 1,\n", "FILE:1: the JSON ends too soon");
    refuses(JSON("`shape`: mesh"), "FILE:2: this is not valid JSON at 'mesh}'");
    refuses(JSON("`shape`: `cube`"), "FILE:2: `shape` is missing or unknown");
    refuses(JSON("`shape`: `mesh`, `width`: 3"), "FILE:2: `width` does not belong here");
    refuses(JSON("`shape`: `mesh`,\n`shape`: `star`"), "FILE:3: `shape` is given twice");
    refuses(JSON("`shape`: `mesh`, `regions`: 2.5"), "FILE:2: `regions` is 2.5");
    refuses(JSON("`shape`: `graph`, `regions`: 1e9"), "FILE:2: it declares 1000000000 nodes");
    refuses(JSON("`shape`: `hexagons`, `width`: 2, `height`: 3, `wrap`: true"), "FILE:2: rows of");
    refuses(JSON("`shape`: `squares8`, `map`: [`..`,\n`.`]"), "FILE:3: this is not a row");
    refuses(JSON("`shape`: `ring`, `regions`: 3, `edges`: [[0, 1],\n[1, 0]]"),
            "FILE:3: this shape has no edge from region 1 to 0");
    refuses(JSON("`shape`: `graph`, `nodes`: [1], `edges`: [\n[1,\n2]]"),
            "FILE:4: there is no node");
    refuses(JSON("`shape`: `graph`, `edges`: [[1, 2, -1]]"), "FILE:2: the cost is negative");
    refuses(JSON("`shape`: `mesh`, `nodes`: [{`id`: 1, `x`: 1e999, `y`: 0}]"),
            "FILE:2: a coordinate of the node is too large");
}

/* The files of format-1 are as the first release read them. Never change them. */
Test(topology_files, every_layout_of_format_1_opens)
{
    static const char *const stored[][2] = {
        {"squares4", "0>1:5>3;1>4>0;2;3>0>4;4>1>5:2*0.5>3;5>4;"},
        {"squares8", "nw>ne>se;ne>se>nw;sw;se>ne>nw;"},
        {"hexagons", "0>3>5>2;1;2>5>0;3>0>5;4;5>0>3>2;"},
        {"ring", "0>1;1>2;2>0:4;"},
        {"two-way-ring", "10>30;20>30>10;30>10>20;"},
        {"star", "0>1>2:7;1>0;2>0:7;"},
        {"mesh", "0>2>3;1;2>0>3;3>0>2;"},
        {"graph-of-nodes", "mill@0,2.5>ford:2.5;ford>mill:2.5;town>mill*3;"},
        {"graph-of-numbers", "0>1:0;1;2>0;"},
        {"graph-of-edges", "b>a:2*0.25;a>b;c;"},
    };
    for (size_t i = 0; i < sizeof stored / sizeof *stored; i++) {
        const char *path = project_path(text_of("tests/topology/format-1/%s.json", stored[i][0]));
        const struct probe probe = probe_path(draw, path);
        cr_assert(probe.status == WEFT_OK && probe.notes == 0, "%s%s", probe.error, probe.note);
        cr_expect_str_eq(drawn, stored[i][1], "got %s for %s", drawn, path);
    }
}

Test(topology_files, what_a_later_format_may_add_is_refused_by_name)
{
    refuses("{`shape`: `cube`, `depth`: 3,\n`format`: 2}", "FILE:2: format 2 is not known");
    refuses(JSON("`shape`: `mesh`, `regions`: 2, `layers`: 3"), "FILE:2: `layers` does not belong");
    refuses(JSON("`shape`: `mesh`, `nodes`: [{`id`: 1, `z`: 3}]"), "FILE:2: `z` does not belong");
    refuses(JSON("`shape`: `graph`, `edges`: [{`from`: 1, `to`: 2, `lanes`: 3}]"),
            "FILE:2: `lanes` does not belong");
    refuses(JSON("`shape`: `graph`, `edges`: [[1, 2, 3, 4, 5]]"), "FILE:2: this is not an edge");
}

static void check_distances(struct weft_setup *setup, const char *path)
{
    const struct weft_topology *topology = weft_topology_read(setup, path);
    const int stem = (int)(strrchr(path, '.') - path);
    char *rest = strchr(read_file(text_of("%.*s.distances.csv", stem, path)), '\n') + 1;
    cr_assert(*rest);
    for (; *rest; strsep(&rest, "\n")) {
        const uint32_t from = weft_topology_find(topology, strsep(&rest, ","));
        const uint32_t to = weft_topology_find(topology, strsep(&rest, ","));
        cr_assert_eq(weft_topology_path_cost(NULL, topology, from, to), strtod(rest, NULL));
    }
    rest = strchr(read_file(text_of("%.*s.sources.csv", stem, path)), '\n') + 1;
    const uint32_t from = weft_topology_find(topology, strsep(&rest, ","));
    cr_assert_eq(weft_topology_within(NULL, topology, from, UINT32_MAX, NULL, 0) + 1,
                 strtod(rest, NULL));
}

Test(topology_files, real_graphs_have_their_known_distances)
{
    static const char *const names[] = {"rome99.gr", "Rediris.graphml", "hartford_drug.edgelist"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *path = project_path(text_of("../shared/data/graphs/%s", names[i]));
        if (!file_exists(path))
            cr_skip_test("the sample graphs are not in ../shared/data/graphs");
        const struct probe probe = probe_path(check_distances, path);
        cr_assert_eq(probe.status, WEFT_OK, "%s", probe.error);
    }
}

Test(topology_files, the_command)
{
    write_file("roads.txt", "# directed\na b 2\nb c 0.5\na c 3\na c 4\n");
    struct finished finished = WEFT("topology", "roads.txt", "--path", "a", "c");
    assert_status(finished, 0);
    write_file("answer", finished.out);
    const cJSON *answer = read_json("answer");
    cr_assert_eq(json_number(answer, "regions"), 3);
    cr_assert_eq(json_number(answer, "edges"), 4);
    cr_assert_eq(json_number(answer, "distinct_edges"), 3);
    cr_assert_eq(json_number(answer, "cost"), 2.5);
    expect_contains(finished.out, "[\"a\", \"b\", \"c\"]");
    write_file("answer", WEFT("topology", "--path", "c", "a", "roads.txt").out);
    cr_assert(cJSON_IsNull(json_at(read_json("answer"), "cost")));

    write_file("maze.json", quoted(JSON("`shape`: `squares4`, `map`: [`.#.`, `...`]")));
    expect_contains(WEFT("topology", "maze.json", "--path", "0,0", "2").out, "[0, 3, 4, 5, 2]");
    write_file("bad.gr", "c\na 1 2 3\n");
    finished = WEFT("topology", "bad.gr");
    assert_status(finished, 2);
    expect_contains(finished.err, "bad.gr:2: an arc comes first");
    assert_status(WEFT("topology", "roads.txt", "--path", "a", "z"), 2);
    assert_status(WEFT("topology", "roads.txt", "--path", "a"), 2);
    assert_status(WEFT("topology"), 2);
}

static void count_uneven(struct weft_setup *setup, const char *path)
{
    drawn = text_of("%lu", weft_topology_read(setup, path)->uneven_edges);
}

Test(topology_files, long_lines_tags_and_lists_are_passed_over_only_once)
{
    probe_accepts(count_uneven, text_of("a,b%s,2\n", repeated(" {", 100000)));
    cr_expect_str_eq(drawn, "2");
    probe_accepts(count_uneven, text_of("source,target,cost\na,b%s,2\n", repeated(" #a", 400000)));
    probe_accepts(count_uneven,
                  quoted(text_of(JSON("`shape`: `star`, `regions`: 20001, `edges`: [%s[0, 7, 1]]"),
                                 repeated("[0, %zu, 2],", 20000))));
    cr_expect_str_eq(drawn, "19999");
    reads_as(text_of(GRAPHML("<!--%*s--><edge source='a' target='b'/>"), 1 << 20, ""), "a>b;b;");
    refuses("<!DOCTYPE graphml [\n<!ATTLIST node a CDATA 'b'>]><graphml/>",
            "FILE:2: it declares the attribute 'a'");
    refuses(text_of("<graphml xmlns='%0255d'/>", 0), "FILE:1: the namespace '000");
}

Test(topology_files, a_lack_of_memory_names_the_file_and_an_empty_file_takes_none)
{
    write_file("huge.json", quoted(JSON("`shape`: `ring`, `regions`: 1e9, `obstacles`: [0]")));
    struct finished finished = WEFT("run", "tcar", "topology=huge.json", "--memory-limit=32M");
    assert_status(finished, 3);
    expect_contains(finished.err, "limit of 32M (the last file opened was huge.json);");
    write_file("empty", "");
    finished = WEFT("run", "tcar", "topology=empty", "--memory-limit=32M");
    assert_status(finished, 2);
    expect_contains(finished.err, "empty:1: the file is empty");
}
