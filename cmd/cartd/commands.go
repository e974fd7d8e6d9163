package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
)

type exportCommand struct {
	Tenant string `placeholder:"ID" help:"Tenant to export, if not the default one."`
}

func (c *exportCommand) Run(ctx context.Context, common *common) error {
	return common.withMigrated(ctx, func(b backend) error {
		data, err := b.shop.Export(ctx, c.Tenant)
		if err != nil {
			return err
		}
		encoder := json.NewEncoder(os.Stdout)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(data)
	})
}

type migrateCommand struct{}

func (*migrateCommand) Run(ctx context.Context, common *common) error {
	return common.withMigrated(ctx, func(backend) error {
		_, err := fmt.Println("The schema is up to date.")
		return err
	})
}

type jobCommand struct {
	Name jobs.Name   `arg:"" enum:"${jobs}" help:"One of ${jobs}."`
	Jobs jobSettings `embed:""`
}

func jobNames() string {
	var names []string
	for _, name := range jobs.Names() {
		names = append(names, string(name))
	}
	return strings.Join(names, ", ")
}

func (c *jobCommand) Run(ctx context.Context, common *common) error {
	return common.withMigrated(ctx, func(b backend) error {
		service, err := b.newService(cartSettings{}, limitSettings{})
		if err != nil {
			return err
		}
		runner, err := c.Jobs.newRunner(b, service, nil)
		if err != nil {
			return err
		}
		handled, err := runner.RunOnce(ctx, c.Name)
		if err == nil {
			_, err = fmt.Printf("%s: %d handled\n", c.Name, handled)
		}
		return err
	})
}

type tokenCommand struct {
	Sub         string      `placeholder:"ID" help:"Customer's id."`
	Name        string      `placeholder:"NAME" help:"Name to display."`
	Role        string      `placeholder:"ROLES" help:"Roles, separated by commas. admin and superAdmin hold every permission."`
	Permissions list        `placeholder:"LIST" help:"Any of cart:view, cart:manage and shop:manage."`
	Vendor      string      `placeholder:"ID" help:"Vendor to act for."`
	Tenant      string      `placeholder:"ID" help:"Tenant, if not the default one."`
	PriceList   string      `placeholder:"ID" help:"Price list to grant."`
	TaxExempt   bool        `help:"Vouch for the customer's tax exemption."`
	TTL         duration    `name:"ttl" default:"1h" help:"How long the token lasts."`
	JWT         jwtSettings `embed:""`
}

func (c *tokenCommand) Run() error {
	claims := auth.Claims{
		Subject: c.Sub, Name: c.Name, Role: c.Role, VendorID: c.Vendor, Tenant: c.Tenant, PriceList: c.PriceList, TaxExempt: c.TaxExempt,
	}
	for _, name := range c.Permissions {
		if !slices.Contains(httpapi.AllPermissions(), httpapi.Permission(name)) {
			return badFlag("permissions", "%q is none of %v", name, httpapi.AllPermissions())
		}
		claims.Permissions = append(claims.Permissions, httpapi.Permission(name))
	}
	signer, err := authSettings{JWT: c.JWT}.newAuthenticator()
	if err != nil {
		return err
	}
	token, err := signer.Sign(claims, time.Duration(c.TTL))
	if err == nil {
		_, err = fmt.Println(token)
	}
	return blame(err, map[string]string{"Secret": "jwt-secret"})
}

type versionCommand struct{}

func (*versionCommand) Run() error {
	_, err := fmt.Println("cartd", version())
	return err
}

// version is the module's version as the go command stamped it, from a tag or a commit.
func version() string {
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}
