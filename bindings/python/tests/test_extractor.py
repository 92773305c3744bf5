import pickle

import pytest

from elkweri import Elkweri, ElkweriWarning, EvaluationError, Extractor, LimitError, Query
from elkweri.tags import a

PAGE = "<title>Teas</title><p><a href=/assam>Assam</a> <a name=end>End</a>"


def test_each_name_has_the_texts_of_its_query():
    queries = {"links": Query.css("a[href]"), "title": Query.xpath("//title"), "to": a["href"], "none": "table"}
    found = Extractor(queries).extract(PAGE)
    assert found == {"links": ["Assam"], "title": ["Teas"], "to": ["/assam"], "none": []}
    assert list(found.items()) == [(name, Elkweri(PAGE).select(query).texts()) for name, query in queries.items()]


def test_it_takes_the_sources_and_options_of_a_page():
    extractor = Extractor({"found": "p"})
    assert extractor.extract("<p>чай".encode("koi8-r"), encoding="koi8-r") == {"found": ["чай"]}
    assert extractor.extract("<r><P/></r>", markup="xml") == {"found": []}
    with pytest.raises(LimitError):
        extractor.extract(PAGE, max_size=10)
    with pytest.raises(TypeError, match="text, bytes or a response"):
        extractor.extract(None)


def test_a_miss_in_a_default_namespace_warns():
    with pytest.warns(ElkweriWarning, match="the query `places`.*default namespace"):
        found = Extractor({"places": Query.xpath("//loc")}).extract("<urls xmlns='urn:m'><loc/></urls>", markup="xml")
    assert found == {"places": []}


def test_what_is_no_query_for_nodes_is_refused():
    with pytest.raises(TypeError, match="a dict"):
        Extractor(["p"])
    with pytest.raises(EvaluationError, match="the query `n`"):
        Extractor({"n": Query.xpath("count(//a)")})


def test_it_can_go_to_another_process():
    extractor = pickle.loads(pickle.dumps(Extractor({"links": a["href"], "title": Query.css("title")})))
    assert extractor.extract(PAGE) == {"links": ["/assam"], "title": ["Teas"]}
