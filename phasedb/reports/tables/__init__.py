"""The tables of reports and pages, a topic a module. They show the jobs that they are given, fresh or not."""
