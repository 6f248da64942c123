"""Kernels that are loaded ahead: none may be left for a user's first call, or for the clock."""

from tests.support import kernels_loaded_by

# The committed census has no representatives for this period, so they must be searched for.
NEW_PERIOD = "vuza.census_of(1820)"


def test_a_census_needs_no_kernel_beyond_those_of_its_warm_up():
    warm_up = "from vuza.census.period import prepare_census; prepare_census()"
    assert kernels_loaded_by(f"{warm_up}; {NEW_PERIOD}; vuza.census_of(360)") == kernels_loaded_by(warm_up)


def test_the_set_up_compiles_every_kernel_that_these_questions_need():
    questions = f"""
vuza.jit.always_compile()
{NEW_PERIOD}
vuza.random_canon(1820, seed=1)
rhythm = '8I_3 + 18I_2'
vuza.identify(rhythm, 72), vuza.decide(rhythm, 72), vuza.count(rhythm, 72, up_to='affine')
list(vuza.complements(rhythm, 72, up_to='affine')), next(vuza.random_complements(rhythm, 72, seed=1))
list(vuza.vuza_rhythms(120))
"""
    set_up = "for group in vuza.kernels._GROUPS.values(): group()"
    assert set() < kernels_loaded_by(questions) <= kernels_loaded_by(set_up)
