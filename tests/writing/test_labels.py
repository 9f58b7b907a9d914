import csv

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.shared_data import shared_file
from tests.writing.plans import plan_of, sku
from xl_crossover.writing.labels import short_names, sku_labels

PARTS = ["Lamivudine ", "150mg, ", "300mg, ", "tablets, ", "x" * 30, "60 Tabs"]


def test_a_label_shows_where_lookalikes_differ():
    names = [f"Lamivudine/Nevirapine/Stavudine 150/200/{mg}mg, tablets, 60 Tabs" for mg in (30, 40)]
    labels = [short_names([name], names, 44)[name] for name in names]
    assert "30mg" in labels[0] and "40mg" in labels[1]
    assert max(map(len, labels)) <= 44


@settings(max_examples=40)
@given(st.sets(st.lists(st.sampled_from(PARTS), min_size=1, max_size=8).map("".join)))
def test_no_two_names_share_a_label(names):
    assert len(set(short_names(names, list(names), 32).values())) == len(names)


def test_the_description_gives_way_before_the_code():
    plan = plan_of(sku("PUMP-0001 | Rotterdam", description="Centrifugal pump, cast iron"))
    (label,) = sku_labels(plan, plan.columns["sku"], 36).values()
    assert label == "PUMP-0001 | Rotterdam Centrifugal..."


def test_usaid_items_all_get_a_short_label_of_their_own():
    with shared_file("usaid_deliveries.csv").open(encoding="latin-1") as file:
        names = list({row["Item Description"] for row in csv.DictReader(file, delimiter="\t")})
    labels = {short_names([name], names, 44)[name] for name in names}
    assert len(labels) == len(names) == 184
    assert max(map(len, labels)) < 70
