//! Every key of the scenario format. Checks, defaults and the key reference all come from here.
//!
//! Each section is a constant with a field for each key, as in `ECONOMY.inflation`.

use std::ops::RangeInclusive;

use super::key::{Absent, Key, Kind, Unit};
use super::typed::{Dotted, Typed, form, keys, presence};

const GROWTH: RangeInclusive<f64> = -0.5..=0.5;
const NOMINAL: RangeInclusive<f64> = -0.5..=0.95;
const FACTOR: RangeInclusive<f64> = 0.5..=2.0;
const STEP: RangeInclusive<f64> = 0.0..=0.5;
const SHARE: RangeInclusive<f64> = 0.0..=1.0;
const INDICES: &[&str] = &["fixed", "prices", "wage-bill", "average-wage", "gdp"];
const SEXES: &[&str] = &["male", "female", "total"];

/// The keys of which a mortality table has one.
pub const SOURCES: [&Key; 3] = [MORTALITY.table.key, MORTALITY.fit.key, MORTALITY.deaths.key];

keys! {
    HORIZON: struct HorizonKeys = "horizon" {
        start: Year, Required, "The year that the members tables describe.";
        years: Whole(1..=300), Required, "How many years to project after it.";
        run_off: Flag, Is("false"), "Whether to close the scheme, and go on until the last member has died.";
    }

    ECONOMY: struct EconomyKeys = "economy" {
        currency: Text, Means("no unit"), "The currency of every amount, as `EUR`. It labels results, and converts nothing.";
        inflation: Rate(NOMINAL), Is("0"), "Yearly growth of prices.";
        wage_growth: Rate(GROWTH), Is("0"), "Yearly growth of the wage at each age, above inflation.";
        workforce_growth: Rate(GROWTH), Is("0"), "Yearly growth of each group's number of actives.";
        employment_level: Rate(0.1..=3.0), Is("1"), "A factor on the employment rates of groups that draw on a population.";
        gdp: Number(1.0..=1e20) in Money, Means("no shares of GDP"), "GDP in the first year.";
        gdp_growth: Rate(NOMINAL), Means("the growth of the wage bill"), "Nominal growth of GDP.";
    }

    SCHEME: struct SchemeKeys = "scheme" {
        contribution_rate: Rate(0.001..=0.95), Required, "The share of wages paid in and credited.";
        uncredited_rate: Rate(0.0..=0.95), Is("0"), "A further share of wages that members pay, and that buys no rights.";
        financing: Choice(&["pay-as-you-go", "funded"]), Is("pay-as-you-go"), "Which verdicts and tables fit the scheme. It changes no amount.";
        closed_from: Year, Means("never"), "Nobody joins in this year or later.";
        inheritance_gains: Flag, Is("false"), "Whether the capital of those who die before retiring goes to their cohort.";
        wage_ceiling: Rate(0.001..=1e15) in Money, Means("no ceiling"), "Yearly pay, in first-year money, above which nothing is paid in or credited.";
        wage_ceiling_follows: Choice(&["prices", "wages"]), Is("prices"), "What that ceiling grows with.";
        transfer_rate: Rate(0.0..=0.95), Is("0"), "The state's payment to the scheme, as a share of the wage bill. It buys no rights.";
        transfer_limit: Rate(0.0..=0.95), Is("0"), "The state also covers each year's deficit, up to this share of GDP, or of the wage bill if there is no `economy.gdp`.";
        minimum_pension: Rate(0.0..=1e15) in Money, Is("0"), "The least old-age pension, in first-year prices. Topping up to it is a separate cost.";
    }

    NOTIONAL_RETURN: struct IndexKeys = "scheme.notional_return" {
        rule: Choice(INDICES), Required, "What notional capital grows with.";
        rate: Rate(NOMINAL), Required, "The nominal rate of the `fixed` rule.";
        share: Rate(0.0..=1.5), Is("1"), "The share of the index's growth that is passed on.";
        norm: Rate(-0.2..=0.2), Is("0"), "A rate divided out of the result.";
        floor: Rate(NOMINAL), Means("no floor"), "The least that is credited in a year.";
        recover: Flag, Is("false"), "Whether what a floor adds is taken back in later years.";
        average_over: Whole(1..=30), Is("1"), "The years over which the index's growth is averaged, geometrically.";
        lag: Whole(0..=10), Is("0"), "How many years old the index is when it is applied.";
        history: Rate(NOMINAL), Means("as in the first year"), "The index's growth up to the first year, for the average and the lag.";
        real_share: Rate(0.0..=1.5), Means("all of it"), "The share of the index's growth above prices that is passed on.";
        real_floor: Rate(GROWTH), Means("no floor"), "A floor measured above prices; 0 guarantees inflation.";
    }

    RETURN_DATES: struct DateKeys = "scheme.notional_return" {
        from: Year, Means("throughout"), "The first year of the rule given with it. The inherited rule is kept as `former`.";
        born_from: Year, Means("for everyone"), "The first birth year to which that rule applies.";
    }

    FORMER_RETURN: like IndexKeys = "scheme.notional_return.former" {
        rule: Choice(INDICES), Required, "The same, for the rule that a dated change replaces.";
        rate: Rate(NOMINAL), Required, "The same, for the rule that a dated change replaces.";
        share: Rate(0.0..=1.5), Is("1"), "The same, for the rule that a dated change replaces.";
        norm: Rate(-0.2..=0.2), Is("0"), "The same, for the rule that a dated change replaces.";
        floor: Rate(NOMINAL), Means("no floor"), "The same, for the rule that a dated change replaces.";
        recover: Flag, Is("false"), "The same, for the rule that a dated change replaces.";
        average_over: Whole(1..=30), Is("1"), "The same, for the rule that a dated change replaces.";
        lag: Whole(0..=10), Is("0"), "The same, for the rule that a dated change replaces.";
        history: Rate(NOMINAL), Means("as in the first year"), "The same, for the rule that a dated change replaces.";
        real_share: Rate(0.0..=1.5), Means("all of it"), "The same, for the rule that a dated change replaces.";
        real_floor: Rate(GROWTH), Means("no floor"), "The same, for the rule that a dated change replaces.";
    }

    INDEXATION: like IndexKeys = "scheme.indexation" {
        rule: Choice(INDICES), Required, "What pensions in payment grow with.";
        rate: Rate(NOMINAL), Required, "The nominal rate of the `fixed` rule.";
        share: Rate(0.0..=1.5), Is("1"), "The share of the index's growth that is passed on.";
        norm: Rate(-0.2..=0.2), Is("0"), "A rate divided out of the result, as Sweden's 1.6%.";
        floor: Rate(NOMINAL), Means("no floor"), "The least that pensions rise in a year.";
        recover: Flag, Is("false"), "Whether what a floor adds is taken back in later years.";
        average_over: Whole(1..=30), Is("1"), "The years over which the index's growth is averaged, geometrically.";
        lag: Whole(0..=10), Is("0"), "How many years old the index is when it is applied.";
        history: Rate(NOMINAL), Means("as in the first year"), "The index's growth up to the first year, for the average and the lag.";
        real_share: Rate(0.0..=1.5), Means("all of it"), "The share of the index's growth above prices that is passed on.";
        real_floor: Rate(GROWTH), Means("no floor"), "A floor measured above prices; 0 guarantees inflation.";
    }

    BRACKETS: struct BracketKeys = "scheme.indexation" {
        brackets: Brackets, Means("no brackets"), "Yearly pensions, in first-year prices, each with the share of indexation that the part above it gets.";
    }

    INDEXATION_DATES: like DateKeys = "scheme.indexation" {
        from: Year, Means("throughout"), "The first year of the rule given with it. The inherited rule is kept as `former`.";
        born_from: Year, Means("for everyone"), "The first birth year to which that rule applies.";
    }

    FORMER_INDEXATION: like IndexKeys = "scheme.indexation.former" {
        rule: Choice(INDICES), Required, "The same, for the rule that a dated change replaces.";
        rate: Rate(NOMINAL), Required, "The same, for the rule that a dated change replaces.";
        share: Rate(0.0..=1.5), Is("1"), "The same, for the rule that a dated change replaces.";
        norm: Rate(-0.2..=0.2), Is("0"), "The same, for the rule that a dated change replaces.";
        floor: Rate(NOMINAL), Means("no floor"), "The same, for the rule that a dated change replaces.";
        recover: Flag, Is("false"), "The same, for the rule that a dated change replaces.";
        average_over: Whole(1..=30), Is("1"), "The same, for the rule that a dated change replaces.";
        lag: Whole(0..=10), Is("0"), "The same, for the rule that a dated change replaces.";
        history: Rate(NOMINAL), Means("as in the first year"), "The same, for the rule that a dated change replaces.";
        real_share: Rate(0.0..=1.5), Means("all of it"), "The same, for the rule that a dated change replaces.";
        real_floor: Rate(GROWTH), Means("no floor"), "The same, for the rule that a dated change replaces.";
    }

    FORMER_BRACKETS: like BracketKeys = "scheme.indexation.former" {
        brackets: Brackets, Means("no brackets"), "The same, for the rule that a dated change replaces.";
    }

    ANNUITY: struct AnnuityKeys = "scheme.annuity" {
        discount_rate: Rate(-0.1..=0.3), Required, "The return paid in advance in the divisor.";
        basis: Choice(&["period", "cohort"]), Is("period"), "Whether the divisor uses one year's mortality or follows the cohort.";
        revise_every: Whole(1..=300), Is("1"), "Years between repricings of the divisor.";
        mortality: Text, Means("each group's own"), "The mortality table that prices every group's divisor.";
        lag: Whole(0..=10), Is("0"), "How many years old the period table is when it prices the divisor.";
        pooled_years: Whole(1..=30), Is("1"), "The period table is the mean of this many years.";
        fixed_at_age: Whole(0..=120), Means("never"), "The age at which a birth year's divisors are fixed for all later ages.";
        unisex: Flag, Is("false"), "Whether everyone gets the weighted mean of the groups' divisors.";
        unisex_table: Flag, Is("false"), "Whether a unisex divisor comes from one table, in which the groups' survivors are added up.";
        inheritance_from_age: Whole(0..=120), Means("no inheritance gains"), "The divisor is multiplied by the survivors at retirement, over their mean from this age.";
        inheritance_to_age: Whole(0..=120), Means("no inheritance gains"), "The last age of that mean.";
        mid_year: Flag, Is("false"), "Whether the divisor counts each year's mean survivors.";
        survivor_term: Flag, Is("false"), "Whether the divisor includes the pension left to a spouse.";
        payments_per_year: Whole(1..=365), Is("1"), "The instalments in which pensions are paid.";
        table: File, Means("computed"), "Statutory values: `age`, `coefficient` or `divisor`, and optionally the `year` from which they apply.";
        table_until: Year, Means("for good"), "The last year of the statutory table.";
    }

    INACTIVE: struct InactiveKeys = "scheme.inactive" {
        return_share: Rate(0.0..=1.0), Is("1"), "The share of the notional return that a dormant account earns.";
    }

    DISABILITY: struct DisabilityKeys = "scheme.disability" {
        priced_from_age: Whole(0..=100), Is("0"), "Someone disabled younger gets this age's coefficient.";
        factor: Rate(0.0..=10.0), Is("1"), "A factor on new disability pensions.";
        credited_to_age: Whole(0..=100), Is("0"), "The capital of someone disabled younger is scaled up to a career that ends at this age.";
        credited_from_age: Whole(0..=100), Is("25"), "The age at which that career begins.";
    }

    CREDITS: struct CreditsKeys = "scheme.credits" {
        unemployment: Rate(SHARE), Is("0"), "Years credited without contributions, for unemployment or sickness, for each year worked.";
    }

    WELFARE: struct WelfareKeys = "scheme.welfare" {
        pension: Rate(0.0..=1e15) in Money, Is("0"), "The mean welfare pension, in first-year money. It counts in the benefits.";
        recipient_share: Rate(SHARE), Required, "The share of residents past the statutory age who draw it.";
        follows: Choice(&["prices", "wages"]), Is("prices"), "What it grows with.";
    }

    LEGACY: struct LegacyKeys = "scheme.legacy" {
        accrual_rate: Number(0.0..=0.1), Is("0.02"), "The pension earned by each of the `legacy_years`, as a share of the final wage.";
        final_wage_share: Number(0.0..=2.0), Is("1"), "The revalued average of the final wages, over the last one.";
    }

    RETIREMENT: struct RetirementKeys = "retirement" {
        max_age: Whole(1..=130), Required, "The age at which everyone still working retires.";
        rate_decline: Rate(-0.2..=0.5), Is("0"), "Yearly fall in the retirement rates below that age.";
        age: Rate(1.0..=100.0) in Years, Means("the members tables' rates"), "The statutory age, as 67 or `\"67y3m\"`. Everyone's retirement, and `max_age`, move with it.";
        early_years: Whole(0..=30), Is("0"), "How many years before the statutory age people may retire.";
        early_rate: Number(SHARE), Is("0.1"), "The share who do so in each of those years.";
        rate_from_age: Number(SHARE), Is("1"), "The share who retire in each year from the statutory age.";
        frozen_from: Year, Means("never"), "From this year no rule changes the ages of retirement any more.";
        shift: Rate(-10.0..=20.0) in Years, Is("0"), "Years, with fractions, by which everyone retires later.";
    }

    SERVICE: struct ServiceKeys = "retirement.service" {
        years: Rate(1.0..=70.0) in Years, Means("never"), "The years of contributions that allow retirement. They move with the statutory age.";
        start_age: Rate(0.0..=70.0) in Years, Required, "The mean age at which service begins, plus the years of gaps. A schedule is by birth year.";
        half_range: Number(0.5..=30.0) in Years, Is("8"), "People are spread evenly over so many years on either side of that mean.";
        take_up: Number(SHARE), Is("1"), "The share who retire as soon as they qualify.";
        min_age: Whole(1..=100), Is("55"), "The youngest age at which they may.";
    }

    LINK: struct LinkKeys = "retirement.link" {
        share: Rate(0.0..=2.0), Means("no link"), "The share of the gain in life expectancy at 65 that is added to the retirement age.";
        from: Year, Means("`horizon.start`"), "The year from which gains are counted, if later than the start.";
        review_every: Whole(1..=300), Is("2"), "Years between reviews of the age.";
        max_step_months: Whole(1..=240), Is("3"), "The most that one review adds; the rest waits for the next.";
        mortality: Text, Means("the groups' mean"), "The mortality table whose life expectancy is followed.";
    }

    FUND: struct FundKeys = "fund" {
        initial: Number(-1e18..=1e18) in Money, Is("0"), "The buffer fund at the start; negative for a debt.";
        nominal_return as "return": Rate(NOMINAL), Means("the notional return"), "The fund's nominal return, which also discounts latent debt.";
        debt_rate: Rate(NOMINAL), Means("the fund's return"), "The nominal interest on the fund while it is negative.";
    }

    COSTS: struct CostsKeys = "costs" {
        fixed: Rate(0.0..=1e15) in Money, Is("0"), "Yearly running costs, in first-year prices. Net the costs and taxes of assets from `fund.return`.";
        share_of_contributions: Rate(0.0..=0.5), Is("0"), "Further running costs, as a share of all contributions.";
    }

    MORTALITY: struct MortalityKeys = "mortality.*" {
        table: File, Required, "A life table, or one for each year. Give this, `fit` or `deaths`.";
        year: Year, Means("the file's own years, else `horizon.start`"), "The year that the life table describes, or the one to take from a file with several.";
        improvement: Rate(-0.2..=0.2), Is("0"), "Yearly fall in every death probability after the table's last year.";
        sex: Choice(SEXES), Means("the only one"), "The sex to take from the file.";
        filters as "where": Texts, Means("the only series"), "Other choices from the file, each as `COLUMN=VALUE`.";
        ungroup: Flag, Is("false"), "Whether to split groups of ages into single ages.";
        fit: File, Means("another source"), "A fit saved by `mortality fit --save`.";
        deaths: File, Means("another source"), "Deaths by age and year, to fit a model to.";
        exposures: File, Means("in the file of deaths"), "Years lived by age and year, with `deaths`.";
        model: Text, Is("lc"), "The model, as for `mortality forecast`. With `table`, only `log-linear`.";
        long_term_rate: Number(-0.05..=0.1), Is("0.02"), "The yearly improvement to which the model `long-term-rate` converges.";
        base_model: Text, Is("lc"), "The fitted model that `tree`, `forest` and `boosting` correct.";
        peers as "with": Texts, Means("the other sex, if its files have it"), "The other mortality tables, each with its `deaths`, from which `li-lee`, `cnn` and the trees also learn; `[]` for none.";
        seed: Whole(0..=1_000_000), Is("1"), "The random seed of `forest`, `boosting`, `lstm` and `cnn`.";
        ages: Text, Means("all up to 100"), "The ages to fit, as `0-100`.";
        years: Text, Means("the last 50"), "The years to fit, as `1975-2019`.";
        skip_years: Text, Means("none"), "Years to leave out of the fit, as `2020-2021`.";
        clip: Whole(0..=100), Is("0"), "How many of the oldest and of the youngest cohorts get no weight.";
        arima: Text, Is("random-walk"), "The model of the period indices: `random-walk`, `auto` or `p,d,q`.";
        lookback: Whole(3..=300), Means("all of them"), "How many last years of the fit set the trend.";
        jump_off: Choice(&["fitted", "observed"]), Means("the model's own"), "The rates from which the forecast starts.";
        percentile: Number(1.0..=99.0) in Plain, Is("50"), "The percentile of forecast mortality; a low one means longer lives.";
        selection: File, Means("no selection"), "A factor on the death probability at each age, as `mortality selection` writes them.";
        factor: Rate(0.01..=10.0), Is("1"), "A factor on every death probability, for stress tests.";
    }

    CAUSE: struct CauseKeys = "mortality.*.cause" {
        deaths: File, Required, "Deaths by year, age, sex and cause.";
        name: Text, Required, "The cause that falls, as the file names it.";
        fall: Number(SHARE), Required, "The share of that cause's deaths that no longer happen.";
        sex: Choice(SEXES), Means("the table's `sex`, else both"), "The sex whose causes of death apply.";
    }

    STRESS: struct StressKeys = "stress" {
        mortality_factor: Rate(0.01..=10.0), Is("1"), "A factor on every death probability of every table.";
    }

    POPULATION: struct PopulationKeys = "population.*" {
        table: File, Required, "People by age in the first year, or an official projection of later years too.";
        sex: Choice(SEXES), Means("the only one"), "The sex to take from the file.";
        filters as "where": Texts, Means("the only series"), "Other choices from the file, each as `COLUMN=VALUE`.";
        ungroup: Flag, Is("false"), "Whether to split groups of ages into single ages.";
        share: Number(1e-6..=1.0), Means("all of them"), "Its share of the file's people at every age.";
        mortality: Text, Required, "The name of its mortality table, unless it is an official projection.";
        birth_share: Number(SHARE), Means("an equal share"), "Its share of all births.";
        migration_share: Number(SHARE), Means("an equal share"), "Its share of net migration.";
    }

    DEMOGRAPHY: struct DemographyKeys = "demography" {
        fertility: File, Required, "Births per woman by age, for one year or many.";
        filters as "where": Texts, Means("the only series"), "Choices from that file, each as `COLUMN=VALUE`.";
        mothers: Text, Required, "The name of the population to which those rates apply.";
        share_of_women: Number(SHARE), Means("all of them"), "The share of women in that population, at the ages of childbearing.";
        total_fertility: Rate(0.0..=10.0) in Plain, Means("the file's own"), "Children per woman, to which the rates are scaled.";
        fertility_factor: Rate(0.0..=5.0), Is("1"), "A further factor on births, or on the entrants born in those years.";
        net_migration: Rate(-1e8..=1e8) in Persons, Is("0"), "Arrivals less departures, in persons a year.";
        extra_migration_rate: Rate(-0.05..=0.05), Is("0"), "More net migrants, as a share of the population or of the workforce.";
        migrant_age: Number(0.0..=100.0) in Years, Is("28"), "The centre of the bell curve of migrants' ages.";
        migrant_age_spread: Number(1.0..=50.0) in Years, Is("12"), "The standard deviation of that curve.";
    }

    GROUP: struct GroupKeys = "groups.*" {
        members: File, Required, "The members table.";
        mortality: Text, Required, "The name of the group's mortality table.";
        active_mortality: Flag, Is("true"), "Whether members can die before they retire.";
        inactive_mortality: Text, Means("the group's own"), "The mortality table of those with a dormant account.";
        disabled_mortality: Text, Means("the group's own"), "The mortality table of the disabled.";
        population: Text, Means("`workforce_growth` applies"), "The name of the population from which the group's workers are drawn.";
        population_share: Number(SHARE), Is("1"), "The group's share of that population.";
        annuity_weight: Number(0.0..=1e15), Means("its number of members"), "The group's weight in a unisex divisor.";
        care_credit: Rate(SHARE), Is("0"), "Years credited without contributions, for children or care, for each year worked.";
        wage_spread: Number(0.0..=2.0) in Plain, Is("0"), "The standard deviation of log wages at each age, on which the ceiling acts.";
        pension_spread: Number(0.0..=2.0) in Plain, Is("0"), "The same for pensions, on which brackets and the minimum act.";
    }

    EMPLOYMENT: struct EmploymentKeys = "groups.*.employment" {
        young: Rate(0.0..=10.0), Is("1"), "A factor on the group's employment rates below age 25.";
        prime: Rate(0.0..=10.0), Is("1"), "The same from 25 to 54.";
        old: Rate(0.0..=10.0), Is("1"), "The same from 55.";
    }

    OWN_RETIREMENT: struct OwnRetirementKeys = "groups.*.retirement" {
        age: Rate(1.0..=100.0) in Years, Means("`retirement.age`"), "The group's own statutory age.";
        max_age: Whole(1..=130), Means("`retirement.max_age`"), "The age at which all of it has retired.";
        early_rate: Number(SHARE), Means("`retirement.early_rate`"), "Its own rate of early retirement.";
        service_years: Rate(1.0..=70.0) in Years, Means("`retirement.service.years`"), "The years of contributions that it needs.";
        service_start_age: Rate(0.0..=70.0) in Years, Means("`retirement.service.start_age`"), "The mean age at which its service begins.";
    }

    SPOUSE: struct SpouseKeys = "groups.*.spouse" {
        mortality: Text, Means("the group's own"), "The mortality table of surviving spouses.";
        age_gap: Signed(-20..=20), Is("0"), "The member's age less the spouse's.";
        pension_share: Rate(SHARE), Is("0.6"), "The share of a pension that goes on to a spouse bereaved that year.";
        born_from: Year, Means("for everyone"), "Members born earlier keep the first year's `pension_share`.";
        in_service: Flag, Is("false"), "Whether those who die before retiring leave a pension too.";
        share_after_income_test: Number(SHARE), Is("1"), "The share of the spouse's pension that is left, on average, after an income test.";
    }

    TARGETS: struct TargetsKeys = "targets" {
        benefit_ratio_floor: Rate(0.0..=2.0), Means("not judged"), "The lowest adequate ratio of average pension to average wage.";
        contribution_ceiling: Rate(0.0..=0.95), Means("no penalty"), "The highest acceptable contribution rate.";
        adequacy_weight: Number(0.0..=100.0), Is("0.5"), "The penalty's weight on a benefit ratio below the floor.";
        contribution_weight: Number(0.0..=100.0), Is("0.5"), "The penalty's weight on a contribution rate above the ceiling.";
        retirement_weight: Number(0.0..=100.0), Is("0.005"), "The penalty's weight on each year that balancing adds to the ages of retirement.";
        latent_debt_tolerance: Number(0.0..=1000.0), Is("0.001"), "The latent debt allowed, over the first year's contributions.";
        deficit_limit: Rate(-0.5..=100.0), Is("0.05"), "The largest liquid deficit, over the year's contributions.";
        reserve_years: Number(0.0..=100.0) in Plain, Means("no reserve"), "The least fund, in years of current benefits. An optimal plan keeps it.";
        closing_balance_ratio_floor: Number(0.0..=10.0), Means("no limit"), "The least balance ratio with which an optimal plan may end.";
        pension_change_limit: Number(SHARE), Means("no limit"), "The most that an optimal plan may change any five birth years' mean pension.";
    }

    BALANCING: struct BalancingKeys = "balancing" {
        method: Choice(&["none", "optimal", "brake", "liquidity", "path", "review"]), Is("none"), "The balancing that every command but `balance` applies.";
        from: Year, Means("the first projected year"), "The first year in which any method moves a lever.";
        levers: Choices(&["contribution", "return", "indexation", "retirement"]), Is("contribution, return, indexation"), "The levers that the optimiser may move.";
        review_every: Whole(1..=300), Is("5"), "Years for which each lever then holds.";
        allow_surplus: Flag, Is("false"), "Whether the optimiser may leave a surplus that it could hand out.";
    }

    CONTRIBUTION_LIMITS: struct LimitKeys = "balancing.contribution" {
        min: Number(FACTOR), Is("0.85"), "The lowest factor on the contribution rate.";
        max: Number(FACTOR), Is("1.15"), "The highest factor on the contribution rate.";
        max_step: Number(STEP), Is("0.05"), "That factor's largest relative change at a review.";
    }

    RETURN_LIMITS: like LimitKeys = "balancing.return" {
        min: Number(FACTOR), Is("0.95"), "The lowest yearly factor on notional capital.";
        max: Number(FACTOR), Is("1.05"), "The highest yearly factor on notional capital.";
        max_step: Number(STEP), Is("0.01"), "That factor's largest relative change at a review.";
    }

    INDEXATION_LIMITS: like LimitKeys = "balancing.indexation" {
        min: Number(FACTOR), Is("0.95"), "The lowest yearly factor on pensions in payment.";
        max: Number(FACTOR), Is("1.05"), "The highest yearly factor on pensions in payment.";
        max_step: Number(STEP), Is("0.01"), "That factor's largest relative change at a review.";
    }

    RETIREMENT_LIMITS: like LimitKeys = "balancing.retirement" {
        min: Number(-5.0..=10.0) in Years, Is("0"), "The fewest years that the lever adds to the ages of retirement.";
        max: Number(-5.0..=10.0) in Years, Is("3"), "The most years that it adds.";
        max_step: Number(0.0..=10.0) in Years, Is("0.5"), "Its largest change at a review, in years.";
    }

    REVIEW: struct ReviewKeys = "balancing.review" {
        look_ahead: Whole(1..=100), Means("to the end of the horizon"), "The years over which each review balances the scheme.";
        trigger: Number(0.0..=1000.0), Means("every review acts"), "The debt or surplus, over the first year's contributions, that a review must foresee before it acts.";
    }

    BRAKE: struct BrakeKeys = "balancing.brake" {
        lag: Whole(1..=10), Is("2"), "Years between a balance ratio and its effect.";
        damping: Rate(1.0..=100.0) in Plain, Is("3"), "The brake applies one part in this many of the ratio's distance from 1.";
        surplus_above: Number(1.0..=10.0), Means("surpluses are kept"), "The balance ratio above which a surplus is handed out.";
        scale_credits: Flag, Is("false"), "Whether new credits are cut as far as older ones.";
        scale_pension_liability: Flag, Is("false"), "Whether the liability for pensions includes next year's damped ratio.";
        lagged_duration: Flag, Is("false"), "Whether the contribution asset uses last year's turnover duration.";
    }

    LIQUIDITY: struct LiquidityKeys = "balancing.liquidity" {
        indexation_share: Number(0.0..=1.0), Is("0.5"), "The share of each year's gap closed by indexation; the contribution rate closes the rest.";
        deficits_only: Flag, Is("false"), "Whether surpluses are kept instead of being handed back.";
    }

    LEVER_PATHS: struct LeverPathsKeys = "balancing.path" {
        contribution: Rate(0.5..=2.0), Is("1"), "The factor on the contribution rate.";
        notional_return as "return": Rate(0.5..=2.0), Is("1"), "The yearly factor on notional capital.";
        indexation: Rate(0.5..=2.0), Is("1"), "The yearly factor on pensions in payment.";
        retirement: Rate(-5.0..=10.0) in Years, Is("0"), "The years added to the ages of retirement.";
    }

    WAGE_GROWTH_RISK: struct VariableKeys = "risk.wage_growth" {
        volatility: Number(0.0..=0.3), Is("0"), "The long-run standard deviation around the assumed path.";
        persistence: Number(-0.9..=0.99), Is("0"), "The share of that deviation which lasts into the next year.";
    }

    INFLATION_RISK: like VariableKeys = "risk.inflation" {
        volatility: Number(0.0..=0.3), Is("0"), "The long-run standard deviation around the assumed path.";
        persistence: Number(-0.9..=0.99), Is("0"), "The share of that deviation which lasts into the next year.";
    }

    EMPLOYMENT_RISK: like VariableKeys = "risk.employment" {
        volatility: Number(0.0..=0.3), Is("0"), "The long-run standard deviation around the assumed path.";
        persistence: Number(-0.9..=0.99), Is("0"), "The share of that deviation which lasts into the next year.";
    }

    FUND_RETURN_RISK: like VariableKeys = "risk.fund_return" {
        volatility: Number(0.0..=0.3), Is("0"), "The long-run standard deviation around the assumed path.";
        persistence: Number(-0.9..=0.99), Is("0"), "The share of that deviation which lasts into the next year.";
    }

    FERTILITY_RISK: like VariableKeys = "risk.fertility" {
        volatility: Number(0.0..=0.3), Is("0"), "The long-run standard deviation of births, as a share of those assumed.";
        persistence: Number(-0.9..=0.99), Is("0"), "The share of that deviation which lasts into the next year.";
    }

    MIGRATION_RISK: like VariableKeys = "risk.migration" {
        volatility: Number(0.0..=0.02), Is("0"), "The long-run standard deviation of a year's net migration, as a share of the population or of the workforce.";
        persistence: Number(-0.9..=0.99), Is("0"), "The share of that deviation which lasts into the next year.";
    }

    CORRELATION: struct CorrelationKeys = "risk.correlation" {
        wage_growth_inflation: Number(-1.0..=1.0), Is("0"), "Between the shocks to the two that it names.";
        wage_growth_employment: Number(-1.0..=1.0), Is("0"), "Between the shocks to the two that it names.";
        wage_growth_fund_return: Number(-1.0..=1.0), Is("0"), "Between the shocks to the two that it names.";
        inflation_employment: Number(-1.0..=1.0), Is("0"), "Between the shocks to the two that it names.";
        inflation_fund_return: Number(-1.0..=1.0), Is("0"), "Between the shocks to the two that it names.";
        employment_fund_return: Number(-1.0..=1.0), Is("0"), "Between the shocks to the two that it names.";
    }

    MORTALITY_RISK: struct MortalityRiskKeys = "risk.mortality" {
        volatility_factor: Number(0.0..=5.0), Is("1"), "A factor on the shocks of fitted mortality models; 0 switches them off.";
        parameter_uncertainty: Flag, Is("false"), "Whether each path also draws an error in the fitted trend.";
    }

    RECESSION: struct RecessionKeys = "risk.recession" {
        probability: Number(SHARE), Is("0"), "The chance of a recession in each year.";
        wage_loss: Number(0.0..=0.5), Is("0.03"), "What it takes off that year's wage growth.";
        employment_loss: Number(0.0..=0.5), Is("0.02"), "The share of jobs lost, which return as `risk.employment.persistence` says.";
        fund_loss: Number(0.0..=0.8), Is("0"), "The share of the fund's value lost.";
    }

    PANDEMIC: struct PandemicKeys = "risk.pandemic" {
        probability: Number(SHARE), Is("0"), "The chance of a pandemic in each year.";
        excess_mortality: Number(0.0..=5.0), Is("0.15"), "The share by which it raises that year's death probabilities.";
    }
}
