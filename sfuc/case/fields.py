"""The one list of a case's tables and their fields.

Validation, the editor, import, export, links and result files all follow from ``TABLES``.
"""

from collections.abc import Iterable
from dataclasses import replace

from sfuc.case.rows import Bus, Line, Pin, RenewablePlant, StorageUnit, Unit
from sfuc.case.schema import Field, ResultTable, Series, TableSpec

MAX_UNITS = 5000
MAX_HOURS = 744
MAX_RENEWABLE_PLANTS = 500
MAX_STORAGE_UNITS = 100
MAX_BUSES = 900
MAX_LINES = 1500

# fmt: off
_BUS = Field("bus", "text", "", "required with lines", "4", "The bus to which it is connected.",
             spellings="bus id, bus no, bus number, bus name, node", rare=True,
             refers_to="buses")
_FUEL = Field("fuel", "text", "", "none", "gas", "A label, by which output is grouped.",
              spellings="fuel type, carrier, fuel name, primary fuel, energy source", rare=True)
_HOUR = Field("hour", "whole", "", "the row's number", "1", "The hour, counted from 1.",
              common=True, spellings="hr, h, t, period")

UNIT_FIELDS = (
    Field("name", "text", "", "U1, U2, ...", "U1", "The unit's name, which must be unique.",
          "j", True,
          spellings="unit, unit name, unit id, unit no, unit number, generator, generator name, "
                    "generator id, generator no, gen, gen id, gen no, gen uid, gen name, g, id, "
                    "no, plant, plant name, station, resource, label, index, "
                    "机组, 机组编号, 机组名称"),
    Field("p_min", "number", "MW", "0", "150", "Minimum output while running.", "P̲", True,
          spellings="min gen, min power, min capacity, min load, min stable power, min stable "
                    "level, min stable load, min, power lower, msg, min power limit, "
                    "part load min, 最小出力, 出力下限, 最小技术出力"),
    Field("p_max", "number", "MW", "required", "455", "Maximum output.", "P̄", True,
          spellings="max gen, max power, max capacity, max load, capacity, installed capacity, "
                    "rated power, rated capacity, nameplate capacity, max, power upper, p nom, "
                    "size, rating, max power limit, power capacity, existing capacity, "
                    "最大出力, 出力上限, 装机容量"),
    Field("cost_fixed", "number", "$/h", "0", "1000",
          "No-load cost: paid for each hour online, whatever the output.", "a", True,
          spellings="no load cost, no load, nlc, constant cost, cost constant term, fixed running "
                    "cost, fixed operating cost, commitment cost, cost intercept, no load heat, "
                    "no load fuel, stand by cost, 空载成本, 空载费用",
          signed=True),
    Field("cost_linear", "number", "$/MWh", "0", "16.19", "Variable cost of each MWh.", "b", True,
          spellings="marginal cost, variable cost, incremental cost, energy cost, running cost, "
                    "operating cost, power cost, linear, linear term, mc, srmc, "
                    "边际成本, 可变成本",
          signed=True),
    Field("cost_quadratic", "number", "$/MW²h", "0", "0.00048",
          "The cost that grows with the square of the output.", "c", True,
          spellings="quadratic, quadratic term, marginal cost quadratic"),
    Field("cost_points", "pairs", "MW:$/h", "none", "10:300 30:700 50:1200",
          "A convex cost curve from p_min to p_max; replaces the three cost terms.",
          spellings="piecewise cost", replaces=("cost_fixed", "cost_linear", "cost_quadratic")),
    Field("min_up", "whole", "h", "1", "8",
          "Minimum up time (0 means 1).", "UT", True,
          spellings="mut, ut, tu, min up time, up time, min on time, min on, min running time, "
                    "min operating time, time on, 最小开机时间, 最小运行时间"),
    Field("min_down", "whole", "h", "1", "8",
          "Minimum down time (0 means 1).", "DT", True,
          spellings="mdt, dt, td, min down time, down time, min off time, min off, min stop time, "
                    "time off, 最小停机时间, 最小停运时间"),
    Field("hot_start_cost", "number", "$", "0", "4500",
          "Start-up cost after a short time offline.", "hc", True,
          spellings="hc, hsc, hot cost, hot start, hot start heat, hot start fuel, "
                    "热启动成本, 热启动费用"),
    Field("cold_start_cost", "number", "$", "the hot cost", "9000",
          "Start-up cost after a long time offline.", "cc", True,
          spellings="cc, csc, cold cost, cold start, cold start heat, cold start fuel, "
                    "冷启动成本, 冷启动费用"),
    Field("cold_start_hours", "whole", "h", "0", "5",
          "A start is hot for up to min_down plus this many hours off.", "t_cold", True,
          spellings="t cold, csh, cst, cs hours, cooling time, cold after"),
    Field("start_tiers", "pairs", "hours off:$", "none", "4:700 10:1000",
          "Start-up cost by time offline, each from that many hours; replaces hot and cold.",
          spellings="start cost tiers",
          replaces=("hot_start_cost", "cold_start_cost", "cold_start_hours")),
    Field("shutdown_cost", "number", "$", "0", "50", "Cost of each shutdown.", "c^d",
          spellings="sdc, sd cost, cd, 停机成本, 停机费用"),
    Field("initial_hours", "whole", "h", "-min_down", "-5",
          "Hours before hour 1: 8 is on for 8, -5 is off for 5.", "U⁰, S(0)", True,
          spellings="ini state, initial condition, initial state time, in status, is, x0, t0, "
                    "初始状态",
          signed=True),
    Field("initial_power", "number", "MW", "unknown", "300",
          "Output just before hour 1. If unknown, no ramp leads into hour 1 and the unit "
          "may stop at once.",
          spellings="p0, pg0, power t0, 初始出力"),
    Field("ramp_up", "number", "MW/h", "no limit", "150",
          "Ramp-up limit: the largest rise in output from one hour to the next.", "RU",
          spellings="ru, rup, ur, ramp up limit, ramp up rate, ramp up rate limit, max ramp up, "
                    "max ramp up rate"),
    Field("ramp_down", "number", "MW/h", "no limit", "150",
          "Ramp-down limit: the largest fall in output from one hour to the next.", "RD",
          spellings="rd, rdn, dr, ramp down limit, ramp down rate, ramp down rate limit, max ramp "
                    "down, max ramp down rate"),
    Field("startup_limit", "number", "MW", "no limit", "150",
          "Maximum output in the hour of a start-up; at least p_min.",
          spellings="start ramp, start ramp limit, start ramp rate, start capacity, start power, "
                    "start power limit"),
    Field("shutdown_limit", "number", "MW", "no limit", "150",
          "Maximum output in the last hour before a shutdown; at least p_min.",
          spellings="stop ramp, stop ramp limit, stop ramp rate, stop capacity, stop power, stop "
                    "power limit"),
    Field("must_run", "flag", "0 or 1", "0", "1", "The unit runs in every hour.",
          spellings="always on, must on"),
    _FUEL,
    Field("co2_rate", "number", "t/MWh", "0", "0.4", "Tonnes of CO2 for each MWh generated.",
          spellings="co2, co2 intensity, carbon intensity, co2 emissions, emissions co2, "
                    "co2 emission rate, co2 emission factor, co2 factor, emission rate, "
                    "emissions rate, emission factor, emission intensity, emissions", rare=True),
    _BUS,
)

LOAD_FIELDS = (
    Field("hour", "whole", "", "the row's number", "1", "The hour, counted from 1.", "k", True,
          spellings="hours, hr, h, t, k, he, hour ending, hour of day, period, time period, "
                    "interval, step, time step, settlement period, hora, heure, stunde, "
                    "time index, 时段, 小时"),
    Field("demand", "number", "MW", "required", "700", "The load to be met.", "D", True,
          spellings="load, system load, system demand, total load, total demand, load demand, "
                    "power demand, power, pd, pl, d, consumption, demanda, carga, charge, last, "
                    "负荷"),
    Field("reserve", "number", "MW", "0", "70",
          "Spinning reserve: headroom that the running units must hold.", "R", True,
          spellings="reserves, spinning reserve, reserve requirement, required reserve, spinning "
                    "reserve requirement, sr, r, reserva, 旋转备用"),
    Field("renewable_min", "number", "MW", "0", "20", "Renewable output that must be taken.",
          spellings="must take"),
    Field("renewable_max", "number", "MW", "0", "90",
          "Renewable output available. It is free and may be curtailed.",
          spellings="renewable, renewables, renewable power, renewable available"),
)

PIN_FIELDS = (
    Field("unit", "text", "", "required", "U3", "The name of the unit.", common=True,
          spellings="name, unit name, generator, gen", refers_to="units"),
    Field("hour", "whole", "", "required", "12", "The hour, counted from 1.", common=True,
          spellings="hr, h, t, period", signed=True),
    Field("state", "state", "on or off", "required", "off",
          "What the unit must be in that hour. An outage is a run of off pins.", common=True,
          spellings="status, on off", attribute="on"),
)

SYSTEM_FIELDS = (
    Field("carbon_price", "number", "$/t", "0", "50", "The cost of each tonne of CO2.",
          common=True, spellings="co2 price, carbon tax, co2 tax, carbon cost, emission price"),
    Field("shedding_cost", "number", "$/MWh", "no shedding", "5000",
          "Value of lost load: the cost of each MWh that is not served.", common=True,
          spellings="voll, value of lost load, load shedding cost, unserved energy cost, "
                    "load shedding penalty, shedding penalty, load shed cost, lost load cost"),
)

RENEWABLE_FIELDS = (
    Field("name", "text", "", "required", "solar", "The plant's name, which must be unique.",
          common=True, spellings="plant, plant name, id, resource, generator, unit, farm, site"),
    replace(_FUEL, example="solar", common=True, rare=False),
    Field("p_max", "number", "MW", "required", "200", "Rated output, which its profile scales.",
          common=True, spellings="capacity, installed capacity, rated power, p nom, size, rating, "
                                 "rated capacity, nameplate capacity, max capacity, peak power"),
    Field("cost_linear", "number", "$/MWh", "0", "-20",
          "The cost of each MWh; negative for a subsidy.", common=True,
          spellings="marginal cost, variable cost, cost, mc, vom", signed=True),
    Field("must_take", "flag", "0 or 1", "0", "1", "Its output may not be curtailed.",
          common=True, spellings="must run, non curtailable"),
    _BUS,
)

STORAGE_FIELDS = (
    Field("name", "text", "", "required", "battery", "Its name, which must be unique.",
          common=True, spellings="store, storage, battery, id, unit, resource, storage name"),
    Field("p_max", "number", "MW", "required", "100", "Maximum discharging power.",
          common=True, spellings="power, power capacity, rated power, max discharge, "
                                 "discharge max, p nom, discharge power, max discharge power, "
                                 "discharge rate, max discharge rate, discharge capacity, "
                                 "power rating"),
    Field("charge_max", "number", "MW", "p_max", "80", "Maximum charging power.",
          common=True, spellings="max charge, charge power, max charge power, charge rate, "
                                 "max charge rate, charge capacity, charging power"),
    Field("energy_min", "number", "MWh", "0", "40", "Minimum state of charge.",
          common=True, spellings="min energy, e min, soc min, min soc, min state of charge"),
    Field("energy_max", "number", "MWh", "required", "400", "Maximum state of charge.",
          common=True, spellings="max energy, energy, energy capacity, e max, e nom, soc max, "
                                 "max soc, max state of charge, storage capacity, energy rating"),
    Field("charge_efficiency", "number", "", "1", "0.92",
          "The share of each MWh charged that is stored, from 0.001 to 1.", common=True,
          spellings="charging efficiency, efficiency store, eta charge, charge eff, eff charge, "
                    "eta c, eta ch, eff up, eff in, eta in",
          minimum=1e-3, maximum=1.0),
    Field("discharge_efficiency", "number", "", "1", "0.92",
          "The share of each MWh released that reaches the grid, from 0.001 to 1.", common=True,
          spellings="discharging efficiency, efficiency dispatch, eta discharge, discharge eff, "
                    "eff discharge, eta d, eta dis, eff down, eff out, eta out",
          minimum=1e-3, maximum=1.0),
    Field("initial_energy", "number", "MWh", "halfway", "200", "State of charge before hour 1.",
          common=True, spellings="initial soc, soc initial, soc init, soc0, state of charge "
                                 "initial, e0, initial charge"),
    Field("final_energy", "number", "MWh", "initial_energy", "200",
          "Minimum state of charge after the last hour.", common=True,
          spellings="final soc, soc final, end soc, soc end, final state of charge, end energy"),
    Field("cost_linear", "number", "$/MWh", "0", "2", "The cost of each MWh discharged.",
          common=True, spellings="marginal cost, variable cost, cost, mc, vom, discharge cost"),
    _BUS,
)

BUS_FIELDS = (
    Field("name", "text", "", "required", "4", "The bus's name, which must be unique.",
          common=True, spellings="bus, bus id, bus no, bus number, bus name, node, id, bus i, "
                                 "node id, node name"),
    Field("load_share", "number", "", "0", "300",
          "A weight: each hour's demand is divided among the buses in proportion.", common=True,
          spellings="share, weight, load weight, load, pd, demand, mw load, peak load, "
                    "load factor, load fraction, demand share, load distribution factor",
          signed=True),
    Field("x", "number", "", "laid out", "1.5", "Where to draw it, from left to right.",
          spellings="lon, lng, longitude", signed=True),
    Field("y", "number", "", "laid out", "2", "Where to draw it, from bottom to top.",
          spellings="lat, latitude", signed=True),
)

LINE_FIELDS = (
    Field("name", "text", "", "required", "L1", "The line's name, which must be unique.",
          common=True, spellings="line, line name, line id, line no, branch, id, uid, branch id, "
                                 "branch no, line number"),
    Field("from_bus", "text", "", "required", "1", "The bus at one end.", common=True,
          spellings="from, fbus, f bus, bus0, source, from node, bus from, sending bus, "
                    "start bus",
          refers_to="buses"),
    Field("to_bus", "text", "", "required", "2", "The bus at the other end.", common=True,
          spellings="to, tbus, t bus, bus1, target, to node, bus to, receiving bus, end bus",
          refers_to="buses"),
    Field("reactance", "number", "", "required", "0.03",
          "In any unit that all lines share. Never 0; negative for a series capacitor.",
          common=True,
          spellings="x, br x, line reactance, series reactance, reactance x",
          signed=True, minimum=1e-9),
    Field("limit", "number", "MW", "no limit", "240", "Flow limit, in either direction.",
          common=True, spellings="capacity, rating, flow limit, max flow, rate a, s nom, p max, "
                                 "f max, line limit, line capacity, thermal limit, cont rating, "
                                 "continuous rating, normal rating, rate"),
)

_PROFILE = Series("renewables", "profile", Field(
    "a plant's name", "number", "", "1", "0.8", "The share of its p_max that is available, 0 to 1.",
    common=True, maximum=1.0))
_WEIGHTS = Series("buses", "weights", Field(
    "a bus's name", "number", "", "0", "300", "Its weight in that hour, in place of load_share.",
    common=True, signed=True))
# fmt: on

TABLES = {
    "units": TableSpec(
        "Units",
        UNIT_FIELDS,
        Unit,
        MAX_UNITS,
        required=True,
        noun="unit",
        plural="units",
        label="unit",
    ),
    "load": TableSpec("Load and reserve", LOAD_FIELDS, None, MAX_HOURS, required=True),
    "pins": TableSpec(
        "Outages and pins", PIN_FIELDS, Pin, MAX_UNITS * MAX_HOURS, noun="pin", plural="pins"
    ),
    "renewables": TableSpec(
        "Renewable plants",
        RENEWABLE_FIELDS,
        RenewablePlant,
        MAX_RENEWABLE_PLANTS,
        noun="renewable plant",
        plural="renewable plants",
        label="plant",
        results=(
            ResultTable("renewable_power", "Renewable output", "MW", injection=1),
            ResultTable("curtailed", "Curtailment", "MW", in_json=False),
        ),
    ),
    "profiles": TableSpec("Profiles", (_HOUR,), None, MAX_HOURS, series=_PROFILE),
    "storage": TableSpec(
        "Storage",
        STORAGE_FIELDS,
        StorageUnit,
        MAX_STORAGE_UNITS,
        noun="storage unit",
        plural="storage units",
        label="store",
        results=(
            ResultTable("charge", "Charging", "MW", injection=-1, json_group="storage"),
            ResultTable("discharge", "Discharging", "MW", injection=1, json_group="storage"),
            ResultTable("energy", "State of charge", "MWh", json_group="storage"),
        ),
    ),
    "system": TableSpec(
        "Carbon and shedding",
        SYSTEM_FIELDS,
        None,
        1,
        results=(
            ResultTable(
                "shed", "Shed load", "MW", injection=1, rows="buses", needs="shedding_cost"
            ),
        ),
    ),
    "buses": TableSpec(
        "Buses", BUS_FIELDS, Bus, MAX_BUSES, noun="bus", plural="buses", label="bus"
    ),
    "bus_load": TableSpec("Load by bus", (_HOUR,), None, MAX_HOURS, series=_WEIGHTS),
    "lines": TableSpec(
        "Lines",
        LINE_FIELDS,
        Line,
        MAX_LINES,
        noun="line",
        plural="lines",
        label="line",
        results=(
            ResultTable("flows", "Line flows", "MW", hourly_total=False),
            ResultTable("bus_prices", "LMPs", "$/MWh", hourly_total=False, rows="buses"),
        ),
    ),
}

# Views of ``TABLES``. Every other list of tables should be derived in the same way.
FIELDS = {name: table.fields for name, table in TABLES.items()}
ROW_CLASSES = {name: table.row for name, table in TABLES.items() if table.row is not None}
OPTIONAL = tuple(name for name, table in TABLES.items() if not table.required)
LOAD_SERIES = tuple(field.name for field in LOAD_FIELDS[1:])
SERIES = {name: table.series for name, table in TABLES.items() if table.series}
# The tables whose rows each inject power at one bus: units, renewables and storage.
AT_A_BUS = tuple(name for name, table in TABLES.items() if table.bus_columns == ("bus",))
# Every result table but the thermal units' own, with ``rows`` and ``needs`` filled in.
RESULTS = {
    result.name: replace(result, rows=result.rows or name, needs=result.needs or name)
    for name, table in TABLES.items()
    for result in table.results
}


def fields_of(table: str, columns: Iterable[str] = ()) -> tuple[Field, ...]:
    """The fields of the table of that name.

    A table that shows a series also has a field for each of the headings in ``columns``.
    """
    if table not in SERIES:
        return FIELDS[table]
    named = (replace(SERIES[table].cell, name=name) for name in columns if name != "hour")
    return (*FIELDS[table], *named)


def references_to(table: str) -> tuple[tuple[str, str], ...]:
    """Every (table, column) whose cells name a row of the table of that name."""
    return tuple(
        (name, field.name)
        for name, fields in FIELDS.items()
        for field in fields
        if field.refers_to == table
    )
