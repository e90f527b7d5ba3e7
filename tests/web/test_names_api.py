from tests.samples import toughness


def test_rename_merge_and_move_over_http(db, web):
    db.ingest([toughness("A"), toughness("B", first=20)])
    for route, body in (
        ("rename", {"material": "A", "new_name": "C"}),
        ("merge", {"material": "B", "into": "A"}),
        ("move", {"material": "B", "specimens": ["S1"], "to_material": "D"}),
    ):
        answer = web.post(f"/api/v1/{route}", json=body | {"reason": "r"})
        assert answer.json().get("load_id"), answer.text
    (found,) = web.get("/api/v1/views/t0?material=A").json()["rows"]
    assert (found["material"], found["n_tested"]) == ("C", 15)
    assert "<h1>C" in web.get("/material?name=B").text
