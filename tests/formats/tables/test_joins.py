"""Tables that are joined into one, and the rule that nothing in a file may speak against that."""

from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps.formats import template
from ipps.formats.spreadsheet_export import to_xlsx
from tests.formats.support import noted, offered, outline, read, refusal, routes, sheets

ROUTINGS = "Product,Step,Machine,Time/Bolt,1,Saw,2/,2,Lathe,5/Nut,1,Lathe,3/Pin,1,Press,1"
ORDERED = ["7/1 Lathe:3", "8/1 Saw:2", "8/2 Lathe:5 <1"]


@pytest.mark.parametrize(
    "orders",
    [
        "Order,Product/7,Nut/8,Bolt",
        "Work order no,Item,Due,Customer/7,nut,5,Acme/8,BOLT,6,Acme/Total,,11,",
        "Job,Product ID,Weight/7,Nut,1/8,Bolt,1",
    ],
)
def test_each_order_is_a_part_with_its_products_routing(orders):
    stops = "Machine,Down from,Down to/Press,1,2"  # Only a product without an order needs it.
    instance = read(sheets(Orders=orders, Stops=stops, Routings=ROUTINGS))
    assert outline(instance) == ORDERED


def test_orders_are_joined_with_routings_of_any_shape():
    orders = "Order,Product,Due/7,Nut,4/8,Bolt,9"
    wide = "Product,Step,Saw,Lathe/Bolt,1,2,/Bolt,2,,5/Nut,1,,3"
    assert outline(read(sheets(Orders=orders, Routings=wide))) == ORDERED
    whole = "Product,Route/Bolt,Saw[2] -> Lathe[5]/Nut,Lathe[3]"
    assert routes(read(sheets(Orders=orders, Routings=whole))) == "1:3 / 2:2 1:5"
    steps, times = "Product,Step,Operation/Bolt,1,Cut/Nut,1,Cut", "Operation,Machine,Time/Cut,Saw,2"
    assert outline(read(sheets(A=times, B=orders, C=steps))) == ["7/Cut Saw:2", "8/Cut Saw:2"]


def test_orders_are_joined_with_a_flow_shop():
    book = sheets(
        Orders="Order,Product,Qty/1,Bolt,2/2,Nut,3/3,Nut,1",
        Times="Product,Cut,Sew/Bolt,1,2/Nut,3,",
        Stops="Machine,Down from,Down to/Cut,1,2",
    )
    assert "--layout flow-shop" in offered(book)
    flow = read(book, layout="flow-shop", per_piece=True)
    assert (routes(flow), flow.machines[0].down) == ("1:2 2:4 / 1:9 / 1:3", ((1, 2),))
    assert outline(read(book, layout="open-shop"))[:2] == ["1/O1 Cut:1", "1/O2 Sew:2"]


@pytest.mark.parametrize("headers", ["Order,Part", "Order,Product", "Work order,Part no"])
def test_in_one_table_too_the_orders_are_the_parts(headers):
    rows = "".join(f"{order},Bolt,Cut,M,2\n{order},Bolt,Turn,N,3\n" for order in (1001, 1002))
    assert routes(read(f"{headers},Op,Machine,Time\n{rows}")) == "1:2 2:3 / 1:2 2:3"


def test_a_job_that_is_listed_twice_is_not_made_twice():
    plan = "Job,Op,Machine,Time/A,1,M,2"
    assert noted(read(sheets(Plan=plan, Jobs="Job,Due/A,5/A,6")), "the due is 6 here but 5")
    assert "cell A3: 'A' is listed twice" in refusal(sheets(Plan=plan, Jobs="Job,Qty/A,5/A,6"))


def test_the_rows_of_one_order_stay_apart():
    instance = read(sheets(Routings=ROUTINGS, Orders="Order,Product/7,Nut/7,Pin/7,Pin/8,Nut"))
    assert [part.name for part in instance.parts] == ["7 Nut", "7 Pin", "7 Pin (2)", "8"]


def test_orders_of_one_product_need_no_set_up_between_them():
    orders, setups = "Order,Product/7,Nut/8,Nut/9,Bolt", "Machine,Setup/Lathe,4"
    instance = read(sheets(Routings=ROUTINGS, Orders=orders, Machines=setups))
    assert instance.families == ("Nut", "Nut", "Bolt", "Bolt")


def test_a_table_of_parts_renames_nothing():
    plan = "Job,Op,Machine,Time/A,1,M,2/B,1,M,3"
    instance = read(sheets(Plan=plan, Jobs="Job,Product,Due/A,Bolt,5/B,Bolt,6"))
    assert [(part.name, part.due) for part in instance.parts] == [("A", 5), ("B", 6)]


def test_a_join_can_be_asked_for_and_undone():
    book = sheets(Routings=ROUTINGS, Sales="Order,What/7,Nut/8,Bolt")
    assert noted(read(book), "and not 'Sales'")
    assert outline(read(book, joins={"sales": "What"})) == ORDERED
    assert "sheet Sales: there is no column 'X'" in refusal(book, joins={"Sales": "X"})
    assert "its column 'Order' joins it to no column" in refusal(book, joins={"Sales": "Order"})
    alone = read(sheets(Routings=ROUTINGS, Orders="Order,Product/7,Nut"), joins={"Orders": ""})
    assert len(alone.parts) == 3
    assert noted(alone, "Left out, as asked: 'Orders'")


def test_predecessors_may_have_a_table_of_their_own():
    plan = "Job,Op,Machine,Time/A,a,M,1/A,b,M,1/A,c,M,1/B,a,M,1"
    links = "Job,Op,Predecessor/A,c,a/A,c,b"
    assert outline(read(sheets(Plan=plan, Links=links)))[1:3] == ["A/b M:1", "A/c M:1 <a <b"]
    assert "sheet Links, cell B4" in refusal(sheets(Plan=plan, Links=f"{links}/A,d,a"))


def test_a_work_centre_stands_for_its_machines():
    machines = "Machine,Work centre/Old,Lathe/New,Lathe/Band,Saw"
    plan = "Job,Op,Work centre,Time/A,1,Saw,2/A,2,Lathe,5"
    assert outline(read(sheets(Plan=plan, Shop=machines))) == ["A/1 Band:2", "A/2 Old:5 New:5 <1"]
    counted = read(sheets(Plan=plan, Shop="Work centre,Machines/Saw,1/Lathe,2"))
    assert [machine.name for machine in counted.machines] == ["Saw", "Lathe 1", "Lathe 2"]


def test_tables_as_a_database_exports_them():
    instance = read(
        sheets(
            orders="order_id,product_id,quantity,release_minute,due_minute/O1,A,10,0,2400/O2,A,2,60,900",
            routings="routing_id,product_id,status/R1,A,active/R2,B,active",
            operations="routing_id,sequence,work_center_id,run_hours_per_unit,setup_hours_per_batch/"
            "R1,10,CUT,1,2/R2,10,WELD,1,1",
            machines="machine_id,machine_name,machine_type,work_center_id,shift_start_minute,"
            "shift_end_minute,working_days/M1,Saw,Band,CUT,480,1020,0|1|2|3|4",
        )
    )
    assert outline(instance) == ["O1/10 M1:720", "O2/10 M1:240"]
    assert [(part.release, part.due) for part in instance.parts] == [(0, 2400), (60, 900)]
    assert instance.machines[0].cycle.down[:2] == ((0, 480), (1020, 1920))


@pytest.mark.parametrize(
    "other",
    [
        {"Result": "Machine,Start,End/M,0,3"},
        {"Shifts": "Employee,Shift start,Shift end/E1,8:00,16:00"},
        {"Open_orders": "Order,Start date,Customer/9,2031-03-03,Acme"},
        {"Copy": "Job,Op,Machine,Time/B,1,M,2"},
    ],
    ids=min,
)
def test_a_sheet_of_something_else_is_only_named(other):
    plan = "Job,Op,Machine,Time/A,1,M,3"
    instance = read(sheets(Plan=plan, **other))
    assert instance == read(sheets(Plan=plan))
    assert noted(instance, "Warning: only the sheet 'Plan' was read")


def test_a_further_table_that_cannot_be_read_says_how_to_leave_it_out():
    book = sheets(Plan="Job,Op,Machine,Time/A,1,M,3", My_shifts="Machine,Days,Hours/M,Mon,8")
    assert refusal(book).endswith("use --join 'My shifts='")
    assert read(book, joins={"My shifts": ""}).tor == 1


def test_a_fault_is_named_in_the_sheet_that_has_it():
    def message(orders, routings=ROUTINGS):
        return refusal(sheets(Orders=f"Order,Product,Due/{orders}", Routings=routings))

    assert "sheet Orders, cell B3: 'Routings' has no routing for 'Cog'" in message("7,Nut/8,Cog")
    assert "sheet Orders, cell C2: 'soon' is not a number" in message("7,Nut,soon")
    assert "sheet Routings, cell D4: 'x'" in message("7,Nut", ROUTINGS.replace(",3", ",x"))


def test_a_join_past_the_limit_is_refused_before_it_is_made():
    orders = [("Order", "Product"), *((number, "Bolt") for number in range(2000))]
    steps = [("Product", "Step", "Machine", "Time"), *(("Bolt", n, "M", 1) for n in range(2000))]
    assert "4,000,000 operations" in refusal(to_xlsx({"Orders": orders, "Routings": steps}))


def test_a_table_on_its_side_is_turned():
    assert outline(read("Job,A,A,B\nMachine,Saw,Mill,Saw\nTime,3,4,5\n")) == [
        "A/O1 Saw:3",
        "A/O2 Mill:4 <O1",
        "B/O1 Saw:5",
    ]
    assert "line 3, column C: 'x'" in refusal("Job,A,A,B\nMachine,Saw,Mill,Saw\nTime,3,x,5\n")


def test_a_known_word_within_a_header_counts_only_in_a_long_table():
    long = "Customer order no,Step,Assigned CNC machine,Run (min)\n7,1,M1,3\n"
    assert outline(read(long)) == ["7/1 M1:3"]
    assert routes(read("Job,Op,Saw,Milling machine\nA,1,3,\nA,2,,4\n")) == "1:3 2:4"


def test_a_question_names_its_sheet_and_offers_another_that_fits():
    book = sheets(Old="job,op,machine,time/A,a,M,1/A,a,M,1", New="job,op,machine,time/B,1,M,2")
    assert refusal(book).startswith("sheet Old, row 3")
    assert offered(book)[-1] == "--sheet New"


@pytest.mark.parametrize(
    ("content", "layout", "message"),
    [
        ("3 jobs on 2 machines\njob,op,machine,time\nA,1,M,1\n", "table", "line 1: it announces 3"),
        ("Job,Machine,Route\nA,Saw,M1[3] -> M2[4]\n", "table", "'Machine' names machines"),
        ("Job,Op,M1,M2\nA,1,3,4\nA,2,1,1\nA,Total of A,4,5\n", "table", "as in a total"),
    ],
    ids=range(3),
)
def test_a_reading_that_the_file_speaks_against_is_taken_only_when_asked(content, layout, message):
    assert message in refusal(content)
    assert "It can be read with" not in refusal(content)
    assert any(n.startswith("Warning") and message in n for n in read(content, layout=layout).notes)


def test_a_total_is_no_job_of_a_flow_shop():
    content = "Job,M1,M2\nA,1,2\nB,3,4\nTotal hours,4,6\n"
    assert read("Job,Op,M1,M2\nA,1,1,2\nB,1,3,4\n,Average,2,3\n").tor == 2
    assert routes(read(content, layout="flow-shop")) == "1:1 2:2 / 1:3 2:4"
    assert noted(read(content, layout="flow-shop", columns={"time": "M1"}), "--column time means")


def test_the_template_is_read_with_no_question_and_no_warning():
    instance = read(template.workbook())
    assert (len(instance.parts), len(instance.machines), instance.tor) == (4, 4, 10)
    assert instance.clock == ipps.Clock(datetime(2031, 3, 3, 8), "minute")
    assert (instance.machines[3].down, len(instance.resources)) == (((1440, 1560),), 1)
    assert not noted(instance, "Warning")


def test_the_templates_further_sheets_may_be_emptied():
    kept = ("Orders", "Routings")
    emptied = {
        title: rows if title in kept else rows[:1] for title, rows in template.SHEETS.items()
    }
    instance = read(to_xlsx(emptied))
    assert (len(instance.machines), instance.has_down_time) == (3, False)


ODD_CELLS = (
    *(None, "", "-", "all", "0", -1, 1e12, 10**30, 0.00001, "x", "Total", "Mon", "24:00", "9:99"),
    *("8-16", "2 h", "1,5", "28.03", "3/4/2031", "31.12.", 47910, datetime(1999, 1, 1), "Lathe"),
    *("Vice: 9", "Order", "Product", "Machine", "Date", "From", "To", "Hours", "Days", "Shift"),
    *("Capacity", "Duration", "Repeats every", "Unit", "Setup", "Predecessor", "Time", "Available"),
)


@given(st.data())
def test_no_damaged_workbook_ends_in_a_traceback(data):
    book = {title: list(map(list, rows)) for title, rows in template.SHEETS.items()}
    for _ in range(data.draw(st.integers(1, 4))):
        row = data.draw(st.sampled_from(book[data.draw(st.sampled_from(list(book)))]))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(st.sampled_from(ODD_CELLS))
    try:
        assert read(to_xlsx(book)).parts
    except ipps.InputError as error:
        assert error.problems  # noqa: PT017
