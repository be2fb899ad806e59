from lattices import lattice_of

from fstextract.decode.spelling import address_costs, respelt_addresses
from fstextract.grammar import load_fields
from fstextract.inference.model import Model
from fstextract.inference.settings import SHIPPED_MODEL
from fstextract.search import Syntax


def test_an_address_that_is_spelt_like_a_name_is_likelier_and_other_fields_are_left_alone():
    syntax = Syntax(load_fields(["email", "zip"], region="US"))
    name, noise, code = map(syntax.meaning_of, ("peter@example.com", "pctcr@example.com", "27890"))
    costs = address_costs(Model(SHIPPED_MODEL), [noise, name, code])
    assert costs.keys() == {name, noise}
    assert costs[name] == 0
    assert costs[noise] > 1


def test_names_that_run_together_and_a_common_provider_are_likelier():
    texts = "peterwilson@yahoo.com", "peterwilsun@yahoo.com", "peterwilson@gahoo.com"
    known, misspelt, unheard_of = addresses = [*map(Syntax(load_fields(["email"])).meaning_of, texts)]
    costs = address_costs(Model(SHIPPED_MODEL), addresses)
    assert costs[known] == 0
    assert costs[misspelt] > 2.5 and costs[unheard_of] > 1


def test_a_host_is_likelier_if_it_is_a_word_or_a_large_provider():
    texts = "anna@harbour.de", "anna@harbqur.de", "anna@gmail.com", "anna@ymail.com", "anna@gmx.de", "anna@gmx.dl"
    addresses = [*map(Syntax(load_fields(["email"])).meaning_of, texts)]
    costs = [*address_costs(Model(SHIPPED_MODEL), addresses).values()]
    assert all(likely + 1 < rare for likely, rare in zip(costs[::2], costs[1::2], strict=True))


def test_an_address_is_respelt_only_as_its_ink_allows():
    syntax = Syntax(load_fields(["email"]))
    frames = [{"c": 0.9, "e": 0.1} if each == "c" else {each: 1.0} for each in "pctcr.wilsun@web.de"]
    view = syntax.view(lattice_of(frames, framewise=True))
    respelt = respelt_addresses(Model(SHIPPED_MODEL), syntax, syntax.candidates(view)[0], [view])
    assert "peter.wilsun@web.de" in [each.spelling for each in respelt]
    assert all(each.spelling.endswith(".wilsun@web.de") for each in respelt)
