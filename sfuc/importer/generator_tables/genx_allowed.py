"""The columns and settings of GenX that its reader may leave unread. Any other is asked about.

The names are those of GenX's ``resources.jl`` and ``configure_settings.jl``, of its older single
table of generators, and of the tables that PowerGenome writes for it. GenX ignores the case of a
heading, so the harmless ones are in lower case.
"""

from sfuc.formats.allow_list import AllowList

_LABELS = (
    "r_id", "region", "cluster", "zone", "resource_type", "technology", "voltage_level",
    "unnamed: *", "num_units", "unmodified_existing_cap_mw", "heat_rate_mmbtu_mwh_iqr",
    "heat_rate_mmbtu_mwh_std",
)  # fmt: skip
# Once the capacity is fixed, these add at most a constant to GenX's objective.
_INVESTMENT = (
    "m[ai][xn]_cap_mw", "m[ai][xn]_cap_mwh", "m[ai][xn]_charge_cap_mw", "m[ai][xn]_duration",
    "inv_cost_*", "fixed_om_cost_*", "capex*", "*_capex", "*_miles", "interconnect_annuity",
    "investment_tax_credit_fraction", "wacc", "lifetime", "capital_recovery_period",
    "min_retired_*", "contribute_min_retirement", "retrofit_id", "retrofit_efficiency",
)  # fmt: skip
# These take effect only through a setting, which is checked by ``SETTINGS``.
_POLICIES_AND_RESERVES = (
    "esr_*", "capres", "capres_*", "derating_factor_*", "m[ai][xn]captag_*", "m[ai][xn]_cap_[0-9]*",
    "rps", "ces", "mga", "qualified_hydrogen_supply", "reg_max", "rsv_max", "reg_cost", "rsv_cost",
    "reg_up", "reg_dn", "rsv_up", "rsv_dn",
)  # fmt: skip
# These describe a feature that another column turns on.
_DETAILS_OF_FEATURES = (
    "maintenance_*", "parasitic_*", "dwell_time", "max_up_time", "max_starts", "max_fpy_per_year",
    "num_fuels", "fuel[0-9]*", "heat_rate[0-9]*", "max_flexible_demand_*", "max_dsm_delay",
    "flexible_demand_energy_eff", "hydro_energy_to_power_ratio", "nacc_*", "lds",
    "hydrogen_*_per_tonne", "electrolyzer_min_kt",
)  # fmt: skip
_FOR_ANY_RESOURCE = (*_LABELS, *_INVESTMENT, *_POLICIES_AND_RESERVES, *_DETAILS_OF_FEATURES)

# A single table has every type's columns in every row. GenX uses each only for its own type.
_OF_COMMITMENT = (
    "cap_size", "start_cost_per_mw", "start_fuel_mmbtu_per_mw", "up_time", "down_time",
    "co2_capture_fraction_startup", "pwfu_fuel_usage_zero_load_mmbtu_per_h",
    "pwfu_heat_rate_mmbtu_per_mwh_*", "pwfu_load_point_mw_*",
)  # fmt: skip
_OF_THERMAL = ("commit", "min_power", "ramp_up_percentage", "ramp_dn_percentage", "biomass")
_OF_STORAGE = (
    "existing_cap_mwh", "existing_charge_cap_mw", "var_om_cost_per_mwh_in", "eff_up", "eff_down",
    "ratio_power_to_energy",
)  # fmt: skip

_FEATURES = {
    "Can_Retire": "retiring capacity",
    "Can_Retrofit": "retrofitting capacity",
    "MAINT": "maintenance scheduling",
    "Fusion": "fusion plants' parasitic power and pulses",
    "Self_Disch": "self-discharge",
    "Production_Tax_Credit_per_MWh": "production tax credits",
}
_OFF_AT_ZERO = (
    *_FEATURES, "CO2_Capture_Fraction", "CCS_Disposal_Cost_per_Metric_Ton", "HEAT", "NACC",
    "TRADER", "Min_Share", "Max_Share", "Min_Share_percent", "Max_Share_percent",
)  # fmt: skip


def _resources(kind: str, *of_other_types: str) -> AllowList:
    return AllowList(
        kind,
        harmless=(*_FOR_ANY_RESOURCE, *_OF_COMMITMENT, *of_other_types),
        neutral=dict.fromkeys(_OFF_AT_ZERO, 0),
        features=_FEATURES,
    )


THERMAL = _resources("thermal resources", *_OF_STORAGE, "self_disch", "num_vre_bins")
RENEWABLE = _resources("renewable resources", *_OF_THERMAL, *_OF_STORAGE, "self_disch")
STORAGE = _resources("storage resources", *_OF_THERMAL, "num_vre_bins")

_SETTINGS_OFF_AT_ZERO = (
    "OperationalReserves", "Reserves", "EnergyShareRequirement", "CapacityReserveMargin", "CO2Cap",
    "MinCapReq", "MaxCapReq", "TimeDomainReduction", "MultiStage", "HourlyMatching",
    "HydrogenHourlyMatching", "HydrogenMinimumProduction",
)  # fmt: skip
SETTINGS = AllowList(
    "GenX's settings",
    harmless=(
        # Output, scaling and further studies.
        "Print*", "Overwrite*", "Write*", "Output*", "*Folder", "*Scale", "Solver",
        "EnableJuMPStringNames", "ComputeConflicts", "Modeling[Tt]oGenerateAlternative*", "MGA*",
        "MethodofMorris",
        # Details of the policies and of the network, which are asked about themselves.
        "StorageLosses", "IncludeLossesInESR", "StorageVirtualDischarge",
        "VirtualChargeDischargeCost", "NetworkExpansion", "Trans_Loss_Segments", "DC_OPF",
        "OperationWrapping", "LDSAdditionalConstraints",
    ),
    neutral=dict.fromkeys(_SETTINGS_OFF_AT_ZERO, 0),
)  # fmt: skip
