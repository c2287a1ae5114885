"""Create the tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "components",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("cas", sa.Text(), nullable=True),
        sa.Column("inchikey", sa.Text(), nullable=True),
        sa.Column("inchi", sa.Text(), nullable=True),
        sa.Column("smiles", sa.Text(), nullable=True),
        sa.Column("formula", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_components")),
        sa.UniqueConstraint("cas", name=op.f("uq_components_cas")),
        sa.UniqueConstraint("inchikey", name=op.f("uq_components_inchikey")),
        sa.UniqueConstraint("name", name=op.f("uq_components_name")),
    )
    op.create_table(
        "imports",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.Column("code_version", sa.Text(), nullable=False),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_imports")),
    )
    op.create_index(op.f("ix_imports_hash"), "imports", ["hash"], unique=False)
    op.create_table(
        "jobs",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("dataset", sa.Text(), nullable=False),
        sa.Column("model", sa.Text(), nullable=False),
        sa.Column("parameter_set", sa.Text(), nullable=True),
        sa.Column("requested_model", sa.Text(), nullable=False),
        sa.Column("options", sa.Text(), nullable=False),
        sa.Column("request_hash", sa.Text(), nullable=False),
        sa.Column("input_hash", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("stale", sa.Boolean(), nullable=False),
        sa.Column("code_version", sa.Text(), nullable=False),
        sa.Column("numerics_revision", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.CheckConstraint("status IN ('done', 'failed')", name=op.f("ck_jobs_status")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_jobs")),
        sa.UniqueConstraint("input_hash", name=op.f("uq_jobs_input_hash")),
    )
    op.create_index(op.f("ix_jobs_dataset"), "jobs", ["dataset"], unique=False)
    op.create_index(op.f("ix_jobs_request_hash"), "jobs", ["request_hash"], unique=False)
    op.create_table(
        "mixtures",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("n_components", sa.Integer(), nullable=False),
        sa.Column("members", sa.Text(), nullable=False),
        sa.Column("sorted_members", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_mixtures")),
        sa.UniqueConstraint("members", name=op.f("uq_mixtures_members")),
    )
    op.create_index(op.f("ix_mixtures_name"), "mixtures", ["name"], unique=False)
    op.create_index(op.f("ix_mixtures_sorted_members"), "mixtures", ["sorted_members"], unique=False)
    op.create_table(
        "phasedb_state",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_phasedb_state")),
    )
    op.create_table(
        "sources",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.Column("citation", sa.Text(), nullable=False),
        sa.Column("doi", sa.Text(), nullable=True),
        sa.Column("licence", sa.Text(), nullable=True),
        sa.Column("authors", sa.Text(), nullable=True),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("journal", sa.Text(), nullable=True),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("volume", sa.Text(), nullable=True),
        sa.Column("pages", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sources")),
        sa.UniqueConstraint("hash", name=op.f("uq_sources_hash")),
    )
    op.create_index(op.f("ix_sources_doi"), "sources", ["doi"], unique=False)
    op.create_table(
        "agreements",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("other_position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("n", sa.Integer(), nullable=False),
        sa.Column("difference", sa.Double(), nullable=False),
        sa.Column("bias", sa.Double(), nullable=False),
        sa.Column("threshold", sa.Double(), nullable=False),
        sa.Column("agrees", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_agreements_job_id")),
        sa.PrimaryKeyConstraint("job_id", "position", "other_position", "quantity", name=op.f("pk_agreements")),
    )
    op.create_table(
        "check_outliers",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("measured", sa.Double(), nullable=False),
        sa.Column("expected", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_check_outliers_job_id")),
        sa.PrimaryKeyConstraint("job_id", "point", "quantity", name=op.f("pk_check_outliers")),
    )
    op.create_table(
        "check_scores",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quality", sa.Double(), nullable=False),
        sa.Column("vapor", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_check_scores_job_id")),
        sa.PrimaryKeyConstraint("job_id", name=op.f("pk_check_scores")),
    )
    op.create_table(
        "check_tests",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("test", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("threshold", sa.Double(), nullable=True),
        sa.Column("factor", sa.Double(), nullable=True),
        sa.Column("part1", sa.Double(), nullable=True),
        sa.Column("part2", sa.Double(), nullable=True),
        sa.Column("detail", sa.Text(), nullable=False),
        sa.CheckConstraint("status IN ('passed', 'failed', 'not_applicable')", name=op.f("ck_check_tests_status")),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_check_tests_job_id")),
        sa.PrimaryKeyConstraint("job_id", "test", name=op.f("pk_check_tests")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "constants",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("component_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("property", sa.Text(), nullable=False),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("source_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("priority", sa.Integer(), nullable=False),
        sa.Column("supersedes_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.ForeignKeyConstraint(["component_id"], ["components.id"], name=op.f("fk_constants_component_id")),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_constants_source_id")),
        sa.ForeignKeyConstraint(["supersedes_id"], ["constants.id"], name=op.f("fk_constants_supersedes_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_constants")),
    )
    op.create_index(
        op.f("ix_constants_component_id_property"), "constants", ["component_id", "property"], unique=False
    )
    op.create_table(
        "datasets",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("superseded", sa.Boolean(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("mixture_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("n_points", sa.Integer(), nullable=False),
        sa.Column("t_min_k", sa.Double(), nullable=True),
        sa.Column("t_max_k", sa.Double(), nullable=True),
        sa.Column("p_min_pa", sa.Double(), nullable=True),
        sa.Column("p_max_pa", sa.Double(), nullable=True),
        sa.Column("method", sa.Text(), nullable=True),
        sa.Column("source_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("import_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "kind IN ('vle', 'lle', 'psat', 'he', 'gamma_inf', 'azeotrope')", name=op.f("ck_datasets_kind")
        ),
        sa.ForeignKeyConstraint(["import_id"], ["imports.id"], name=op.f("fk_datasets_import_id")),
        sa.ForeignKeyConstraint(["mixture_id"], ["mixtures.id"], name=op.f("fk_datasets_mixture_id")),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_datasets_source_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_datasets")),
        sa.UniqueConstraint("name", "version", name=op.f("uq_datasets_name_version")),
    )
    op.create_index(op.f("ix_datasets_mixture_id"), "datasets", ["mixture_id"], unique=False)
    op.create_index(op.f("ix_datasets_source_id"), "datasets", ["source_id"], unique=False)
    op.create_table(
        "deviations",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("n", sa.Integer(), nullable=False),
        sa.Column("n_failed", sa.Integer(), nullable=False),
        sa.Column("aad", sa.Double(), nullable=True),
        sa.Column("aard_pct", sa.Double(), nullable=True),
        sa.Column("rmsd", sa.Double(), nullable=True),
        sa.Column("bias", sa.Double(), nullable=True),
        sa.Column("max_abs", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_deviations_job_id")),
        sa.PrimaryKeyConstraint("job_id", "quantity", name=op.f("pk_deviations")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "fit_correlations",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position1", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position2", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("correlation", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_fit_correlations_job_id")),
        sa.PrimaryKeyConstraint("job_id", "position1", "position2", name=op.f("pk_fit_correlations")),
    )
    op.create_table(
        "fit_deviations",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("stage", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("n", sa.Integer(), nullable=False),
        sa.Column("n_failed", sa.Integer(), nullable=False),
        sa.Column("aad", sa.Double(), nullable=True),
        sa.Column("aard_pct", sa.Double(), nullable=True),
        sa.Column("rmsd", sa.Double(), nullable=True),
        sa.Column("bias", sa.Double(), nullable=True),
        sa.Column("max_abs", sa.Double(), nullable=True),
        sa.CheckConstraint(
            "stage IN ('before', 'after', 'cross-validated')", name=op.f("ck_fit_deviations_stage")
        ),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_fit_deviations_job_id")),
        sa.PrimaryKeyConstraint("job_id", "stage", "position", "quantity", name=op.f("pk_fit_deviations")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "fit_values",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("parameter", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("component1_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("component2_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("group1", sa.Text(), nullable=True),
        sa.Column("group2", sa.Text(), nullable=True),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("std_error", sa.Double(), nullable=True),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.CheckConstraint("origin IN ('fitted', 'set', 'stored', 'assumed')", name=op.f("ck_fit_values_origin")),
        sa.ForeignKeyConstraint(["component1_id"], ["components.id"], name=op.f("fk_fit_values_component1_id")),
        sa.ForeignKeyConstraint(["component2_id"], ["components.id"], name=op.f("fk_fit_values_component2_id")),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_fit_values_job_id")),
        sa.PrimaryKeyConstraint("job_id", "position", name=op.f("pk_fit_values")),
    )
    op.create_table(
        "fits",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("system", sa.Text(), nullable=False),
        sa.Column("converged", sa.Boolean(), nullable=False),
        sa.Column("n_points", sa.Integer(), nullable=False),
        sa.Column("degrees_of_freedom", sa.Double(), nullable=False),
        sa.Column("cost", sa.Double(), nullable=False),
        sa.Column("coverage_factor", sa.Double(), nullable=True),
        sa.Column("t_min_k", sa.Double(), nullable=True),
        sa.Column("t_max_k", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_fits_job_id")),
        sa.PrimaryKeyConstraint("job_id", name=op.f("pk_fits")),
    )
    op.create_table(
        "group_assignments",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("component_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("scheme", sa.Text(), nullable=False),
        sa.Column("source_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("priority", sa.Integer(), nullable=False),
        sa.Column("supersedes_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.ForeignKeyConstraint(
            ["component_id"], ["components.id"], name=op.f("fk_group_assignments_component_id")
        ),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_group_assignments_source_id")),
        sa.ForeignKeyConstraint(
            ["supersedes_id"], ["group_assignments.id"], name=op.f("fk_group_assignments_supersedes_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_group_assignments")),
    )
    op.create_index(
        op.f("ix_group_assignments_component_id_scheme"),
        "group_assignments",
        ["component_id", "scheme"],
        unique=False,
    )
    op.create_table(
        "group_definitions",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("scheme", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=True),
        sa.Column("main_group", sa.Text(), nullable=True),
        sa.Column("r", sa.Double(), nullable=True),
        sa.Column("q", sa.Double(), nullable=True),
        sa.Column("energy_j_mol", sa.Double(), nullable=True),
        sa.Column("volume_m3_mol", sa.Double(), nullable=True),
        sa.Column("source_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("priority", sa.Integer(), nullable=False),
        sa.Column("supersedes_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_group_definitions_source_id")),
        sa.ForeignKeyConstraint(
            ["supersedes_id"], ["group_definitions.id"], name=op.f("fk_group_definitions_supersedes_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_group_definitions")),
    )
    op.create_index(
        op.f("ix_group_definitions_scheme_name"), "group_definitions", ["scheme", "name"], unique=False
    )
    op.create_table(
        "group_interactions",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("scheme", sa.Text(), nullable=False),
        sa.Column("main_group_m", sa.Text(), nullable=False),
        sa.Column("main_group_n", sa.Text(), nullable=False),
        sa.Column("a_k", sa.Double(), nullable=False),
        sa.Column("b", sa.Double(), nullable=False),
        sa.Column("c_per_k", sa.Double(), nullable=False),
        sa.Column("source_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("priority", sa.Integer(), nullable=False),
        sa.Column("supersedes_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_group_interactions_source_id")),
        sa.ForeignKeyConstraint(
            ["supersedes_id"], ["group_interactions.id"], name=op.f("fk_group_interactions_supersedes_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_group_interactions")),
    )
    op.create_index(
        op.f("ix_group_interactions_scheme_main_group_m_main_group_n"),
        "group_interactions",
        ["scheme", "main_group_m", "main_group_n"],
        unique=False,
    )
    op.create_table(
        "import_blocks",
        sa.Column("import_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("property", sa.Text(), nullable=False),
        sa.Column("n_values", sa.Integer(), nullable=False),
        sa.Column("datasets", sa.Text(), nullable=True),
        sa.Column("skipped", sa.Text(), nullable=True),
        sa.Column("detail", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["import_id"], ["imports.id"], name=op.f("fk_import_blocks_import_id")),
        sa.PrimaryKeyConstraint("import_id", "position", name=op.f("pk_import_blocks")),
    )
    op.create_table(
        "import_warnings",
        sa.Column("import_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["import_id"], ["imports.id"], name=op.f("fk_import_warnings_import_id")),
        sa.PrimaryKeyConstraint("import_id", "position", name=op.f("pk_import_warnings")),
    )
    op.create_table(
        "job_warnings",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_job_warnings_job_id")),
        sa.PrimaryKeyConstraint("job_id", "position", name=op.f("pk_job_warnings")),
    )
    op.create_table(
        "mixture_components",
        sa.Column("mixture_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("component_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(
            ["component_id"], ["components.id"], name=op.f("fk_mixture_components_component_id")
        ),
        sa.ForeignKeyConstraint(["mixture_id"], ["mixtures.id"], name=op.f("fk_mixture_components_mixture_id")),
        sa.PrimaryKeyConstraint("mixture_id", "position", name=op.f("pk_mixture_components")),
    )
    op.create_index(
        op.f("ix_mixture_components_component_id"), "mixture_components", ["component_id"], unique=False
    )
    op.create_table(
        "parameter_sets",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("model", sa.Text(), nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.Column("source_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("priority", sa.Integer(), nullable=False),
        sa.Column("fit_job_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("coverage_factor", sa.Double(), nullable=True),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["fit_job_id"], ["jobs.id"], name=op.f("fk_parameter_sets_fit_job_id")),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_parameter_sets_source_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_parameter_sets")),
        sa.UniqueConstraint("name", name=op.f("uq_parameter_sets_name")),
    )
    op.create_index(op.f("ix_parameter_sets_fit_job_id"), "parameter_sets", ["fit_job_id"], unique=False)
    op.create_table(
        "predictions",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("liquid", sa.SmallInteger(), autoincrement=False, nullable=False),
        sa.Column("component", sa.SmallInteger(), autoincrement=False, nullable=False),
        sa.Column("measured", sa.Double(), nullable=True),
        sa.Column("calculated", sa.Double(), nullable=True),
        sa.Column("half_width", sa.Double(), nullable=True),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("extrapolated", sa.Boolean(), nullable=False),
        sa.Column("counted", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_predictions_job_id")),
        sa.PrimaryKeyConstraint("job_id", "quantity", "point", "liquid", "component", name=op.f("pk_predictions")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "specifications",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.Column("mixture_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("model", sa.Text(), nullable=False),
        sa.Column("parameter_set", sa.Text(), nullable=True),
        sa.Column("refusal", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["mixture_id"], ["mixtures.id"], name=op.f("fk_specifications_mixture_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_specifications")),
        sa.UniqueConstraint("hash", name=op.f("uq_specifications_hash")),
    )
    op.create_index(op.f("ix_specifications_mixture_id"), "specifications", ["mixture_id"], unique=False)
    op.create_table(
        "synonyms",
        sa.Column("key", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("synonym", sa.Text(), nullable=False),
        sa.Column("component_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["component_id"], ["components.id"], name=op.f("fk_synonyms_component_id")),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_synonyms")),
    )
    op.create_index(op.f("ix_synonyms_component_id"), "synonyms", ["component_id"], unique=False)
    op.create_table(
        "vapor_pressures",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("component_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("form", sa.Text(), nullable=False),
        sa.Column("c1", sa.Double(), nullable=True),
        sa.Column("c2", sa.Double(), nullable=True),
        sa.Column("c3", sa.Double(), nullable=True),
        sa.Column("c4", sa.Double(), nullable=True),
        sa.Column("c5", sa.Double(), nullable=True),
        sa.Column("c6", sa.Double(), nullable=True),
        sa.Column("c7", sa.Double(), nullable=True),
        sa.Column("c8", sa.Double(), nullable=True),
        sa.Column("t_min_k", sa.Double(), nullable=True),
        sa.Column("t_max_k", sa.Double(), nullable=True),
        sa.Column("as_given", sa.Text(), nullable=True),
        sa.Column("source_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("priority", sa.Integer(), nullable=False),
        sa.Column("supersedes_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.CheckConstraint("t_min_k <= t_max_k", name=op.f("ck_vapor_pressures_range")),
        sa.ForeignKeyConstraint(["component_id"], ["components.id"], name=op.f("fk_vapor_pressures_component_id")),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_vapor_pressures_source_id")),
        sa.ForeignKeyConstraint(
            ["supersedes_id"], ["vapor_pressures.id"], name=op.f("fk_vapor_pressures_supersedes_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_vapor_pressures")),
    )
    op.create_index(op.f("ix_vapor_pressures_component_id"), "vapor_pressures", ["component_id"], unique=False)
    op.create_table(
        "fitted_vapor_pressures",
        sa.Column("vapor_pressure_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("fit_job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["fit_job_id"], ["jobs.id"], name=op.f("fk_fitted_vapor_pressures_fit_job_id")),
        sa.ForeignKeyConstraint(
            ["vapor_pressure_id"], ["vapor_pressures.id"], name=op.f("fk_fitted_vapor_pressures_vapor_pressure_id")
        ),
        sa.PrimaryKeyConstraint("vapor_pressure_id", name=op.f("pk_fitted_vapor_pressures")),
    )
    op.create_index(
        op.f("ix_fitted_vapor_pressures_fit_job_id"), "fitted_vapor_pressures", ["fit_job_id"], unique=False
    )
    op.create_table(
        "group_counts",
        sa.Column("assignment_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("group_name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.CheckConstraint("count > 0", name=op.f("ck_group_counts_count")),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["group_assignments.id"], name=op.f("fk_group_counts_assignment_id")
        ),
        sa.PrimaryKeyConstraint("assignment_id", "group_name", name=op.f("pk_group_counts")),
    )
    op.create_table(
        "job_datasets",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("dataset_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("specification_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["dataset_id"], ["datasets.id"], name=op.f("fk_job_datasets_dataset_id")),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_job_datasets_job_id")),
        sa.ForeignKeyConstraint(
            ["specification_id"], ["specifications.id"], name=op.f("fk_job_datasets_specification_id")
        ),
        sa.PrimaryKeyConstraint("job_id", "position", name=op.f("pk_job_datasets")),
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("ix_job_datasets_dataset_id"), "job_datasets", ["dataset_id"], unique=False)
    op.create_index(op.f("ix_job_datasets_specification_id"), "job_datasets", ["specification_id"], unique=False)
    op.create_table(
        "parameters",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("component1_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("component2_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("group1", sa.Text(), nullable=True),
        sa.Column("group2", sa.Text(), nullable=True),
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("std_error", sa.Double(), nullable=True),
        sa.CheckConstraint("component1_id <> component2_id", name=op.f("ck_parameters_pair")),
        sa.ForeignKeyConstraint(["component1_id"], ["components.id"], name=op.f("fk_parameters_component1_id")),
        sa.ForeignKeyConstraint(["component2_id"], ["components.id"], name=op.f("fk_parameters_component2_id")),
        sa.ForeignKeyConstraint(["set_id"], ["parameter_sets.id"], name=op.f("fk_parameters_set_id")),
        sa.ForeignKeyConstraint(["system_id"], ["mixtures.id"], name=op.f("fk_parameters_system_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_parameters")),
    )
    op.create_index(op.f("ix_parameters_component1_id"), "parameters", ["component1_id"], unique=False)
    op.create_index(op.f("ix_parameters_set_id"), "parameters", ["set_id"], unique=False)
    op.create_table(
        "pins",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("constant_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("vapor_pressure_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("assignment_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.CheckConstraint(
            "coalesce(constant_id, vapor_pressure_id, assignment_id) IS NOT NULL", name=op.f("ck_pins_target")
        ),
        sa.ForeignKeyConstraint(["assignment_id"], ["group_assignments.id"], name=op.f("fk_pins_assignment_id")),
        sa.ForeignKeyConstraint(["constant_id"], ["constants.id"], name=op.f("fk_pins_constant_id")),
        sa.ForeignKeyConstraint(["set_id"], ["parameter_sets.id"], name=op.f("fk_pins_set_id")),
        sa.ForeignKeyConstraint(
            ["vapor_pressure_id"], ["vapor_pressures.id"], name=op.f("fk_pins_vapor_pressure_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_pins")),
    )
    op.create_index(op.f("ix_pins_set_id"), "pins", ["set_id"], unique=False)
    op.create_table(
        "points",
        sa.Column("dataset_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("t_k", sa.Double(), nullable=True),
        sa.Column("p_pa", sa.Double(), nullable=True),
        sa.Column("he_j_mol", sa.Double(), nullable=True),
        sa.Column("gamma_inf", sa.Double(), nullable=True),
        sa.Column("u_t_k", sa.Double(), nullable=True),
        sa.Column("u_p_pa", sa.Double(), nullable=True),
        sa.Column("u_he_j_mol", sa.Double(), nullable=True),
        sa.Column("u_gamma_inf", sa.Double(), nullable=True),
        sa.Column("fingerprint", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("gamma_inf > 0", name=op.f("ck_points_gamma_inf")),
        sa.CheckConstraint("p_pa > 0", name=op.f("ck_points_p_pa")),
        sa.CheckConstraint("t_k > 0", name=op.f("ck_points_t_k")),
        sa.ForeignKeyConstraint(["dataset_id"], ["datasets.id"], name=op.f("fk_points_dataset_id")),
        sa.PrimaryKeyConstraint("dataset_id", "point", name=op.f("pk_points")),
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("ix_points_fingerprint"), "points", ["fingerprint"], unique=False)
    op.create_table(
        "specification_gaps",
        sa.Column("specification_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("what", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["specification_id"], ["specifications.id"], name=op.f("fk_specification_gaps_specification_id")
        ),
        sa.PrimaryKeyConstraint("specification_id", "position", name=op.f("pk_specification_gaps")),
    )
    op.create_table(
        "compositions",
        sa.Column("dataset_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("x", sa.Double(), nullable=True),
        sa.Column("y", sa.Double(), nullable=True),
        sa.Column("x_i", sa.Double(), nullable=True),
        sa.Column("x_ii", sa.Double(), nullable=True),
        sa.Column("u_x", sa.Double(), nullable=True),
        sa.Column("u_y", sa.Double(), nullable=True),
        sa.Column("u_x_i", sa.Double(), nullable=True),
        sa.Column("u_x_ii", sa.Double(), nullable=True),
        sa.CheckConstraint("x BETWEEN 0 AND 1", name=op.f("ck_compositions_x")),
        sa.CheckConstraint("x_i BETWEEN 0 AND 1", name=op.f("ck_compositions_x_i")),
        sa.CheckConstraint("x_ii BETWEEN 0 AND 1", name=op.f("ck_compositions_x_ii")),
        sa.CheckConstraint("y BETWEEN 0 AND 1", name=op.f("ck_compositions_y")),
        sa.ForeignKeyConstraint(
            ["dataset_id", "point"],
            ["points.dataset_id", "points.point"],
            name=op.f("fk_compositions_dataset_id_point"),
        ),
        sa.PrimaryKeyConstraint("dataset_id", "point", "position", name=op.f("pk_compositions")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exclusions",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("dataset_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point", sa.Integer(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("withdrawn_at", sa.Text(), nullable=True),
        sa.Column("withdrawn_by", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["dataset_id", "point"],
            ["points.dataset_id", "points.point"],
            name=op.f("fk_exclusions_dataset_id_point"),
        ),
        sa.ForeignKeyConstraint(["dataset_id"], ["datasets.id"], name=op.f("fk_exclusions_dataset_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_exclusions")),
    )
    op.create_index(op.f("ix_exclusions_dataset_id"), "exclusions", ["dataset_id"], unique=False)
    op.create_table(
        "parameter_covariances",
        sa.Column("parameter1_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("parameter2_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("covariance", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["parameter1_id"], ["parameters.id"], name=op.f("fk_parameter_covariances_parameter1_id")
        ),
        sa.ForeignKeyConstraint(
            ["parameter2_id"], ["parameters.id"], name=op.f("fk_parameter_covariances_parameter2_id")
        ),
        sa.PrimaryKeyConstraint("parameter1_id", "parameter2_id", name=op.f("pk_parameter_covariances")),
    )
    op.create_table(
        "specification_rows",
        sa.Column("specification_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("constant_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("vapor_pressure_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("assignment_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("group_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("interaction_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("parameter_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.CheckConstraint(
            "origin IN ('stored', 'negated', 'default', 'set')", name=op.f("ck_specification_rows_origin")
        ),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["group_assignments.id"], name=op.f("fk_specification_rows_assignment_id")
        ),
        sa.ForeignKeyConstraint(["constant_id"], ["constants.id"], name=op.f("fk_specification_rows_constant_id")),
        sa.ForeignKeyConstraint(
            ["group_id"], ["group_definitions.id"], name=op.f("fk_specification_rows_group_id")
        ),
        sa.ForeignKeyConstraint(
            ["interaction_id"], ["group_interactions.id"], name=op.f("fk_specification_rows_interaction_id")
        ),
        sa.ForeignKeyConstraint(
            ["parameter_id"], ["parameters.id"], name=op.f("fk_specification_rows_parameter_id")
        ),
        sa.ForeignKeyConstraint(
            ["specification_id"], ["specifications.id"], name=op.f("fk_specification_rows_specification_id")
        ),
        sa.ForeignKeyConstraint(
            ["vapor_pressure_id"], ["vapor_pressures.id"], name=op.f("fk_specification_rows_vapor_pressure_id")
        ),
        sa.PrimaryKeyConstraint("specification_id", "position", name=op.f("pk_specification_rows")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "job_exclusions",
        sa.Column("job_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("exclusion_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["exclusion_id"], ["exclusions.id"], name=op.f("fk_job_exclusions_exclusion_id")),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_job_exclusions_job_id")),
        sa.PrimaryKeyConstraint("job_id", "exclusion_id", name=op.f("pk_job_exclusions")),
    )
    op.execute("INSERT INTO phasedb_state (id, revision) VALUES (1, 0)")
